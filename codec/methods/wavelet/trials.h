/* Encoding all of a frame's tiles at one setting, again and again. */
#ifndef PAAC_WAVELET_TRIALS_H
#define PAAC_WAVELET_TRIALS_H

#include "methods/method.h"
#include "methods/wavelet/survey.h"

/* How a tile came out. */
typedef struct tile_outline {
    basis_kind basis;
    uint32_t indices; /* other than 0 */
} tile_outline;

typedef struct trial_tile {
    survey seen;
    bool tries_both; /* of the wavelets, keeping the cheaper */
    tile_outline last;
    tile_outline noted;
    coded_tile coded;
} trial_tile;

typedef struct setting {
    unsigned step_code;
    float thrift; /* as in tile_request */
    double cut;   /* unless 0, each tile is as noted but for this share of its last indices */
} setting;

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

paac_status trials_run(trials *frame, setting how, frame_cost *cost, paac_error *error);

/* Makes the last trial the task's result. */
void trials_keep(trials *frame);

/* Notes how the last trial's tiles came out, for later cuts. */
void trials_note(trials *frame);

#endif
