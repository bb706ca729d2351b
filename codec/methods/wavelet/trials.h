/* Encoding all of a frame's tiles at one setting, again and again. */
#ifndef PAAC_WAVELET_TRIALS_H
#define PAAC_WAVELET_TRIALS_H

#include "methods/method.h"
#include "methods/wavelet/survey.h"

typedef struct trial_tile {
    survey seen;
    bool tries_both; /* of the wavelets, keeping the cheaper */
    basis_kind basis;
    basis_kind noted_basis;
    coded_tile coded;
} trial_tile;

typedef struct trials {
    const frame_task *task;
    trial_tile *tiles;
    unsigned done;
} trials;

typedef struct frame_cost {
    double bytes;
    double squared_error;
} frame_cost;

/* Surveys the tiles. Call trials_close whether or not it succeeds. */
paac_status trials_open(trials *frame, const frame_task *task, paac_error *error);
void trials_close(trials *frame);

frame_cost trials_estimate(const trials *frame, unsigned step_code);

/* Marks the tiles that, at about this step, are worth encoding with both wavelets. */
void trials_plan(trials *frame, unsigned step_code);

paac_status trials_run(trials *frame, unsigned step_code, float thrift, frame_cost *cost,
                       paac_error *error);

/* Makes the last trial the task's result. */
void trials_keep(trials *frame);

/* Remembers the last trial's wavelets, and uses only those remembered from now on. */
void trials_note_bases(trials *frame);
void trials_fix_bases(trials *frame);

#endif
