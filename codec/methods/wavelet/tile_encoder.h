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
    float thrift;         /* a bit counts for 1 + thrift times BIT_COST */
    uint32_t index_limit; /* unless 0, the indices are 0 after index_limit - 1 that are not */
    /* For training. Either may be NULL. */
    const int16_t *numbers;
    const observer *watcher;
} tile_request;

/* Replaces coded->bytes and coded->loss, and counts the indices other than 0 unless `indices` is
 * NULL. Returns false if memory ran out. */
bool encode_wavelet_tile(const plane *samples, const tile_request *request, coded_tile *coded,
                         uint32_t *indices);

/* Fills `to` with the whole transform of the samples times `factor`. */
void analyse_samples(const transform *how, const plane *samples, float factor, const grid *to);

#endif
