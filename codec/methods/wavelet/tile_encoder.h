/* Encoding one tile at a given step. */
#ifndef PAAC_WAVELET_TILE_ENCODER_H
#define PAAC_WAVELET_TILE_ENCODER_H

#include "methods/method.h"
#include "methods/wavelet/pyramid.h"

typedef struct tile_request {
    model_size size;
    basis_kind basis;
    unsigned step_code;
    unsigned inner_edges; /* a bit for each edge_kind that has another tile beyond it */
    float thrift;         /* as for index_coder_begin_encoding */
    /* For training. Either may be NULL. */
    const int16_t *numbers;
    const observer *watcher;
} tile_request;

/* Replaces coded->bytes and coded->loss. Returns false if memory ran out. */
bool encode_wavelet_tile(const plane *samples, const tile_request *request, coded_tile *coded);

/* Fills `to` with the whole transform of the samples times `factor`. */
void analyse_samples(const transform *how, const plane *samples, float factor, const grid *to);

#endif
