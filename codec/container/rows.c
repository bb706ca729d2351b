#include "container/rows.h"

#include "base/error.h"
#include "base/integer.h"
#include "base/samples.h"
#include "container/grid.h"

/* Rows go out in batches of about this size, which stay in the cache. */
enum { BATCH_BYTES = 1 << 16 };

typedef struct held_tile {
    plane samples;
    paac_region region;
} held_tile;

static held_tile *held_tiles(const row_builder *builder, size_t *count)
{
    *count = builder->held.size / sizeof(held_tile);
    return (held_tile *)(void *)builder->held.data;
}

static void drop_tiles(row_builder *builder)
{
    size_t count = 0;
    held_tile *tiles = held_tiles(builder, &count);
    for (size_t i = 0; i < count; i++) {
        plane_free(&tiles[i].samples);
    }
    builder->held.size = 0;
}

static void export_gray(const paac_shape *shape, paac_region part, uint8_t *rows, size_t stride)
{
    uint16_t gray = (uint16_t)((shape->maxval + 1) / 2);
    const plane column = {.samples = &gray, .stride = 0, .width = 1, .height = part.height};
    samples_export(&column, shape, rows, stride);
    const size_t sample_bytes = paac_sample_bytes(shape);
    for (uint32_t y = 0; y < part.height; y++, rows += stride) {
        for (size_t i = sample_bytes; i < part.width * sample_bytes; i++) {
            rows[i] = rows[i - sample_bytes];
        }
    }
}

static void export_batch(const row_builder *builder, paac_region batch, uint8_t *rows,
                         size_t stride)
{
    size_t count = 0;
    const held_tile *tiles = held_tiles(builder, &count);
    for (size_t i = 0; i < count; i++) {
        paac_region part = region_overlap(tiles[i].region, batch);
        uint8_t *first = rows + (part.x - batch.x) * paac_sample_bytes(&builder->shape);
        part.x -= tiles[i].region.x;
        part.y -= tiles[i].region.y;
        if (tiles[i].samples.samples == NULL) {
            export_gray(&builder->shape, part, first, stride);
        } else {
            const plane view = plane_view(&tiles[i].samples, part);
            samples_export(&view, &builder->shape, first, stride);
        }
    }
}

static paac_status send_rows(row_builder *builder, uint32_t top, uint32_t height, paac_error *error)
{
    const size_t stride = shape_row_bytes(&builder->shape);
    const uint32_t step = (uint32_t)CLAMP(BATCH_BYTES / stride, 1, height);
    uint8_t *rows = buffer_reserve(&builder->rows, step * stride);
    if (rows == NULL) {
        return FAIL_MEMORY(error);
    }
    for (uint32_t done = 0; done < height; done += step) {
        const paac_region batch = {builder->window.x, top + done, builder->window.width,
                                   MIN(step, height - done)};
        export_batch(builder, batch, rows, stride);
        if (!builder->sink->rows(builder->sink->context, rows, stride, batch.height)) {
            return FAIL_CANCELLED(error);
        }
    }
    drop_tiles(builder);
    return PAAC_OK;
}

paac_status rows_add_tile(row_builder *builder, plane *tile, paac_region region, paac_error *error)
{
    const held_tile held = {*tile, region};
    buffer_append(&builder->held, &held, sizeof held);
    if (builder->held.failed) {
        return FAIL_MEMORY(error);
    }
    tile->samples = NULL;
    const paac_region part = region_overlap(region, builder->window);
    if (part.x + part.width < builder->window.x + builder->window.width) {
        return PAAC_OK;
    }
    return send_rows(builder, part.y, part.height, error);
}

void rows_free(row_builder *builder)
{
    drop_tiles(builder);
    buffer_free(&builder->held);
    buffer_free(&builder->rows);
}
