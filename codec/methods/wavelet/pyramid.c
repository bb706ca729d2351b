#include "methods/wavelet/pyramid.h"

#include <stdlib.h>

#include "base/memory.h"

pyramid *pyramid_create(const tile_header *header, const int16_t *numbers, uint32_t width,
                        uint32_t height, bool encoding)
{
    pyramid *tile = allocate_zeroed(1, sizeof *tile);
    if (tile == NULL) {
        return NULL;
    }
    model_init(&tile->learned, header->size, numbers);
    tile->how = (transform){header->basis, wavelet_kernels_for(cpu_detect()),
                            allocate(width, sizeof(float))};
    grid grids[4] = {0};
    const bool ready = grids_allocate(grids, encoding ? 4 : 2, width, height);
    tile->values = grids[0];
    tile->activity = grids[1];
    tile->targets = grids[2];
    tile->corrections = grids[3];
    if (!ready || tile->how.line == NULL) {
        pyramid_free(tile);
        return NULL;
    }
    return tile;
}

void pyramid_free(pyramid *tile)
{
    if (tile != NULL) {
        free(tile->how.line);
        free(tile->values.at);
        free(tile);
    }
}

void pyramid_export(const pyramid *tile, float factor, const plane *to)
{
    const float offset = sample_offset(to->maxval) + 0.5F;
    for (uint32_t y = 0; y < to->height; y++) {
        tile->how.kernels->to_samples(plane_row(to, y), grid_row(&tile->values, y), factor, offset,
                                      (float)to->maxval, to->width);
    }
}
