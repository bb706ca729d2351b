/* What the container hands to a payload's decoder, and the decoder of `bins`. */
#ifndef SPEC_BINS_H
#define SPEC_BINS_H

#include "fields.h"

/* A rectangle of a frame's samples, whose rows are `stride` apart. */
typedef struct {
    uint16_t *samples;
    size_t width, height, stride;
    uint64_t maxval;
} tile;

void decode_bins(span payload, tile into);

#endif
