/* Model selection by code length: the criteria behind paac's `bins` method, and the
 * choice of a chain's order, of an image's bins and of a sample's histogram.
 *
 * Lengths are in bits, and are the same on every CPU. The promises of paac.h hold
 * here too, and so does its rule about `reserved` words. */
#ifndef PAAC_MODEL_H
#define PAAC_MODEL_H

#include "paac.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The highest order k, here and in paac_bins_options. */
#define PAAC_MAX_ORDER 16

/* With fewer symbols than this for each free parameter, the BIC is unreliable. */
#define PAAC_RELIABLE_ALPHA 20

/* ---- Chains ------------------------------------------------------------- */

/* What n symbols of an alphabet of m cost as a Markov chain of order k. With m = 1
 * every length is 0. */
typedef struct paac_lengths {
    double ml_bits;       /* minus the log of the greatest likelihood */
    double bic_bits;      /* ML + (m - 1) m^k / 2 log n */
    double observed_bits; /* the same, with the transitions seen for (m - 1) m^k */
    double exact_bits;    /* the length of the adaptive code, k-PAAC */
    double alpha;         /* n / ((m - 1) m^k) */
    uint64_t reserved[3];
} paac_lengths;

/* Takes 1 to 2^32 - 1 symbols, each below m, which is at most 65536. */
PAAC_API paac_status paac_chain_lengths(const uint16_t *symbols, size_t n, uint32_t m, uint32_t k,
                                        paac_lengths *lengths, paac_error *error);

/* Finds the order in 0..max_k with the least length, the lowest on a tie. */
PAAC_API paac_status paac_select_order(const uint16_t *symbols, size_t n, uint32_t m,
                                       uint32_t max_k, paac_criterion criterion, uint32_t *k,
                                       paac_error *error);

/* ---- Images ------------------------------------------------------------- */

/* What an image costs with m regular bins at order k. */
typedef struct paac_bins_figures {
    uint32_t m;
    uint32_t k;
    paac_lengths lengths; /* of the chain of bins */
    double residual_bits; /* of the pixels' places in their bins */
    double crit_bits;     /* BIC + residual */
    double psnr;          /* with each bin replaced by its barycentre; may be infinite */
    uint64_t reserved[4];
} paac_bins_figures;

/* An image of under 2^32 pixels, read as one chain and counted so that many m can be
 * tried quickly. It keeps its own copy of the pixels. Use it from one thread at a time. */
typedef struct paac_survey paac_survey;

PAAC_API paac_status paac_survey_open(const paac_image *image, paac_scan scan, paac_survey **survey,
                                      paac_error *error);

/* m is 1..maxval+1. */
PAAC_API paac_status paac_survey_measure(paac_survey *survey, uint32_t m, uint32_t k,
                                         paac_residual residual, paac_bins_figures *figures,
                                         paac_error *error);

/* The lossless encoder's search. Either of m and k may be PAAC_AUTO. */
PAAC_API paac_status paac_survey_select(paac_survey *survey, int32_t m, int32_t k,
                                        paac_residual residual, paac_criterion criterion,
                                        paac_bins_figures *figures, paac_error *error);

PAAC_API void paac_survey_close(paac_survey *survey);

/* ---- Histograms --------------------------------------------------------- */

/* The time taken grows with the square of the cells. */
#define PAAC_MAX_CELLS 20000

/* Cuts low..high into equal cells, and joins them into the m bins that minimise
 *
 *     -sum n_j log(n_j / (n L_j)) + (m - 1) / 2 log n
 *
 * for n_j samples in a bin of length L_j. A bin holds its lower edge, and the last one
 * its upper edge too. Every sample must lie in low..high. `edges` needs room for
 * cells + 1 numbers and gets m + 1; `counts` needs room for `cells` and gets m. */
PAAC_API paac_status paac_select_histogram(const double *samples, size_t n, double low, double high,
                                           uint32_t cells, double *edges, uint64_t *counts,
                                           uint32_t *m, double *criterion, paac_error *error);

#ifdef __cplusplus
}
#endif

#endif
