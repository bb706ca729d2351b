/* Arrays of coefficients, and where the subbands lie in them.
 *
 * A tile is transformed in place. A level's rows stay where they were, low and high
 * alternating, while each row is sorted into its low half and its high half. So a level
 * needs no memory of its own, and both lifting directions run along memory. */
#ifndef PAAC_WAVELET_GRID_H
#define PAAC_WAVELET_GRID_H

#include "base/integer.h"
#include "base/memory.h"
#include "paac.h"

/* A side of TILE_MAX_PIXELS is down to one sample after this many halvings. */
enum { LEVELS_MAX = 24, LINE_FLOATS = MEMORY_ALIGNMENT / sizeof(float) };

typedef struct grid {
    float *at;     /* NULL if there are no samples */
    size_t across; /* floats from one column to the next */
    size_t down;   /* and from one row to the next */
    uint32_t width;
    uint32_t height;
} grid;

/* The detail bands of a level in coding order, named by the edges that excite them. */
typedef enum band_kind { BAND_HORIZONTAL, BAND_VERTICAL, BAND_DIAGONAL, BAND_KINDS } band_kind;

static inline float *grid_row(const grid *samples, uint32_t y)
{
    return samples->at + y * samples->down;
}

/* For a grid whose rows run along memory. */
static inline void grid_prefetch(const grid *samples, uint32_t y)
{
    for (size_t x = 0; x < samples->width; x += LINE_FLOATS) {
        __builtin_prefetch(grid_row(samples, y) + x);
    }
}

static inline uint64_t grid_area(const grid *samples)
{
    return (uint64_t)samples->width * samples->height;
}

/* A side's length at a level. */
static inline uint32_t side_at(uint32_t side, unsigned level)
{
    return ((side - 1) >> level) + 1;
}

/* The halvings that leave one sample. */
static inline unsigned level_count(uint32_t width, uint32_t height)
{
    return bit_length(MAX(width, height) - 1);
}

/* Makes `count` uninitialised grids in one block, which an allocator can hand out again
 * without going to the system. Release it with free(grids[0].at). False if memory ran out. */
bool grids_allocate(grid *grids, size_t count, uint32_t width, uint32_t height);

/* The picture at a level, where level 0 is the whole of `tile`. */
grid grid_level(const grid *tile, unsigned level);

/* A band that, with the picture at level + 1, makes the picture at `level`. */
grid grid_band(const grid *tile, unsigned level, band_kind kind);

grid grid_transposed(grid samples);

/* Takes a grid whose rows run along memory. */
void grid_clear(const grid *samples);

#endif
