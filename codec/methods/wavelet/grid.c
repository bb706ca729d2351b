#define _DEFAULT_SOURCE /* NOLINT: for madvise */
#include "methods/wavelet/grid.h"

#include <string.h>
#include <sys/mman.h>

enum { NARROW = 4 * LINE_FLOATS };

/* Faults and walks down columns on small pages take a tenth of the time to encode a large tile. */
static void ask_for_huge_pages(void *block, size_t size)
{
#ifdef MADV_HUGEPAGE
    const size_t page = (size_t)2 << 20;
    const size_t skipped = (0 - (uintptr_t)block) % page;
    if (block != NULL && size >= 4 * page) {
        (void)madvise((char *)block + skipped, (size - skipped) / page * page, MADV_HUGEPAGE);
    }
#else
    (void)block;
    (void)size;
#endif
}

bool grids_allocate(grid *grids, size_t count, uint32_t width, uint32_t height)
{
    /* An odd number of cache lines a row spreads a column over the cache's sets. */
    const size_t down = width < NARROW ? width : (divide_up(width, LINE_FLOATS) | 1) * LINE_FLOATS;
    float *block = allocate((uint64_t)down * height * count, sizeof(float));
    ask_for_huge_pages(block, down * height * count * sizeof(float));
    for (size_t i = 0; i < count; i++) {
        grids[i] = (grid){block != NULL ? block + i * down * height : NULL, 1, down, width, height};
    }
    return block != NULL;
}

grid grid_level(const grid *tile, unsigned level)
{
    return (grid){tile->at, 1, tile->down << level, side_at(tile->width, level),
                  side_at(tile->height, level)};
}

grid grid_band(const grid *tile, unsigned level, band_kind kind)
{
    const grid whole = grid_level(tile, level);
    grid band = grid_level(tile, level + 1);
    size_t offset = 0;
    if (kind != BAND_HORIZONTAL) {
        offset += band.width;
        band.width = whole.width / 2;
    }
    if (kind != BAND_VERTICAL) {
        offset += whole.down;
        band.height = whole.height / 2;
    }
    if (grid_area(&band) == 0) {
        return (grid){0};
    }
    band.at += offset;
    return band;
}

grid grid_transposed(grid samples)
{
    return (grid){samples.at, samples.down, samples.across, samples.height, samples.width};
}

void grid_clear(const grid *samples)
{
    for (uint32_t y = 0; y < samples->height; y++) {
        memset(grid_row(samples, y), 0, samples->width * sizeof(float));
    }
}
