#include "container/delivery.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/samples.h"
#include "container/decode_options.h"
#include "container/method_table.h"

enum { DETAILS_BYTES = 512 };

bool is_salvageable(paac_status status)
{
    return status == PAAC_ERROR_DAMAGED || status == PAAC_ERROR_TRUNCATED ||
           status == PAAC_ERROR_NEWER;
}

static paac_status send_tile_info(const delivery *out, const item *record, const char *details,
                                  paac_error *error)
{
    paac_tile_info info = {
        .frame = record->frame.index, .status = record->status, .details = details};
    if (record->kind == ITEM_TILE) {
        info.index = record->tile.index;
        info.region = grid_tile(&record->frame.tiles, record->tile.index);
        info.method = record->tile.method;
        info.bytes = record->tile.payload_bytes;
    }
    const paac_sink *sink = out->sink;
    return sink->tile == NULL || sink->tile(sink->context, &info) ? PAAC_OK : FAIL_CANCELLED(error);
}

/* Ends the call, with the place named, unless salvaging can go on. */
static paac_status meet_fault(delivery *out, const item *record, paac_error *error)
{
    paac_error named;
    if (record->kind == ITEM_TILE) {
        error_format(&named, "frame %" PRIu64 ", tile %" PRIu64 ": %s", record->frame.index,
                     record->tile.index, record->error.message);
    } else {
        error_format(&named, "frame %" PRIu64 ": %s", record->frame.index, record->error.message);
    }
    if (!out->options->salvage || !is_salvageable(record->status)) {
        return FAIL(error, record->status, "%s", named.message);
    }
    if (out->first_damage == PAAC_OK) {
        out->first_damage = record->status;
        out->first_error = named;
    }
    return send_tile_info(out, record, record->error.message, error);
}

static paac_status deliver_frame(delivery *out, item *record, paac_error *error)
{
    const frame_header *header = &record->frame;
    row_builder *builder = &out->builder;
    builder->sink = out->sink;
    builder->window = region_shrink(record->wanted, scale_shift(out->options));
    builder->shape = header->shape;
    builder->shape.width = builder->window.width;
    builder->shape.height = builder->window.height;

    paac_frame_info info = {.index = header->index,
                            .shape = header->shape,
                            .decoded = builder->shape,
                            .format_version = FORMAT_VERSION,
                            .max_error = header->max_error,
                            .tile_width = header->tiles.tile_width,
                            .tile_height = header->tiles.tile_height,
                            .tiles = grid_count(&header->tiles)};
    paac_chunk *chunks = NULL;
    if (record->status == PAAC_OK && header->metadata_bytes > 0) {
        const cursor metadata = {record->bytes.data, record->bytes.size, false};
        record->status = parse_metadata(metadata, &chunks, &info.chunk_count, &record->error);
        info.chunks = chunks;
    }
    if (record->status != PAAC_OK) {
        TRY(meet_fault(out, record, error));
    }
    const bool go_on = out->sink->frame == NULL || out->sink->frame(out->sink->context, &info);
    free(chunks);
    return go_on ? PAAC_OK : FAIL_CANCELLED(error);
}

static paac_status deliver_tile(delivery *out, item *record, paac_error *error)
{
    if (record->status != PAAC_OK) {
        TRY(meet_fault(out, record, error));
    } else if (out->sink->tile != NULL) {
        char details[DETAILS_BYTES] = "";
        const cursor payload = {record->bytes.data, record->bytes.size, false};
        const plane outline = item_outline(record);
        method_by_id(record->tile.method)->describe(payload, &outline, details, sizeof details);
        TRY(send_tile_info(out, record, details, error));
    }
    const grid *tiles = &record->frame.tiles;
    if (record->decode) {
        const paac_region place =
            region_shrink(grid_tile(tiles, record->tile.index), record->shift);
        TRY(rows_add_tile(&out->builder, &record->samples, place, error));
    }
    return report_progress(out->options->progress, out->options->progress_context,
                           grid_pixels_through(tiles, record->tile.index),
                           shape_pixels(&record->frame.shape), error);
}

paac_status deliver(delivery *out, item *record, paac_error *error)
{
    if (record->kind == ITEM_FRAME) {
        return deliver_frame(out, record, error);
    }
    /* A tile that is not wanted comes here only if the parser could not get past it. */
    if (record->kind == ITEM_GAP || record->wanted.width == 0) {
        return meet_fault(out, record, error);
    }
    return deliver_tile(out, record, error);
}
