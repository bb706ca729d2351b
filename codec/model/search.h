/* The choice of m and k by least code length (§4.2). */
#ifndef PAAC_MODEL_SEARCH_H
#define PAAC_MODEL_SEARCH_H

#include "model/survey.h"

/* The m that searches try after `m`, or 0 after the last: every m up to 256, and from
 * there steps of 1/32, with the least m whose bins have at most 2^b values for each b. */
uint32_t next_bin_count(uint32_t range, uint32_t m);

/* The orders that searches try, as a loop:
 *
 *     for (k = first_order(wanted); order_is_tried(wanted, k, best_k); k++)
 *
 * PAAC_AUTO means 0 to 3, and then each next one while the last was the best. */
uint32_t first_order(int32_t wanted);
bool order_is_tried(int32_t wanted, uint32_t k, uint32_t best_k);

/* Finds the regular partition and the order with the least criterion plus residual
 * bits: the lowest k, and then the smallest m, on a tie. Reads the m, k, residual and
 * criterion of `options`. */
paac_status search_regular(paac_survey *survey, const paac_bins_options *options,
                           paac_bins_figures *best, paac_error *error);

/* Finds the best order for a given partition. */
paac_status search_order(paac_survey *survey, const partition *cut, int32_t wanted,
                         paac_criterion criterion, uint32_t *best_k, paac_lengths *best,
                         paac_error *error);

#endif
