/* The paper's lossy code (§5). All tiles of a frame share one partition and its
 * barycentres, so the picture is the paper's whatever the tiling. */
#ifndef PAAC_METHODS_BINS_LOSSY_H
#define PAAC_METHODS_BINS_LOSSY_H

#include "methods/method.h"
#include "model/survey.h"

paac_status bins_encode_lossy(const frame_task *task, paac_error *error);

/* The rest is for target.c, which chooses m. */

typedef struct lossy_frame {
    const frame_task *task;
    tones histogram;
    paac_survey *surveys; /* one for each tile */
    double *chain_bits;   /* the exact length of each tile's chain */
    partition cut;
    partition barycentres; /* as bins of one value */
    double squared_error;
} lossy_frame;

/* Sets the partition for m, with its barycentres and its error. */
paac_status lossy_quantise(lossy_frame *frame, uint32_t m, paac_error *error);

/* Gives a size for that partition which the payloads cannot be under, and which they
 * seldom exceed by more than a few bytes each. */
paac_status lossy_estimate(lossy_frame *frame, uint64_t *bytes, paac_error *error);

/* Writes the tiles for that partition, and gives their real size. */
paac_status lossy_write(lossy_frame *frame, uint64_t *bytes, paac_error *error);

#endif
