/* Irregular bins for the lossless code, chosen by its exact length. */
#ifndef PAAC_MODEL_LEAST_LENGTH_H
#define PAAC_MODEL_LEAST_LENGTH_H

#include "model/survey.h"

/* `cut` comes as a partition to start from, with room for a bin for each value, and
 * leaves as the best irregular one found. Reads the m, k and residual of `options`; a
 * given m is lowered if the image has too few levels. */
paac_status least_length_partition(paac_survey *survey, const paac_bins_options *options,
                                   partition *cut, paac_bins_figures *best, paac_error *error);

#endif
