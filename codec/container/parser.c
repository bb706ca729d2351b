#include "container/parser.h"

#include <inttypes.h>

#include "base/error.h"
#include "base/samples.h"

paac_status parser_open(parser *file, const paac_source *source, const paac_decode_options *options,
                        paac_error *error)
{
    *file = (parser){.in.source = source, .options = options};
    cursor ahead = input_peek(&file->in);
    TRY(parse_signature(&ahead, error));
    input_skip(&file->in, SIGNATURE_BYTES);
    return PAAC_OK;
}

static paac_status check_limits(const parser *file, paac_error *error)
{
    const frame_header *frame = &file->frame;
    const paac_decode_options *options = file->options;
    if (frame->index >= options->max_frames) {
        return FAIL(error, PAAC_ERROR_LIMIT, "it is over the limit of %" PRIu64 " frames",
                    options->max_frames);
    }
    if (shape_pixels(&frame->shape) > options->max_pixels) {
        return FAIL(error, PAAC_ERROR_LIMIT,
                    "%" PRIu32 " x %" PRIu32 " is over the limit of %" PRIu64 " pixels",
                    frame->shape.width, frame->shape.height, options->max_pixels);
    }
    if (frame->metadata_bytes > options->max_metadata) {
        return FAIL(error, PAAC_ERROR_LIMIT,
                    "%" PRIu64 " bytes of metadata are over the limit of %" PRIu64,
                    frame->metadata_bytes, options->max_metadata);
    }
    const uint64_t count = grid_count(&frame->tiles);
    const uint64_t remaining = input_remaining(&file->in);
    if (!options->salvage && remaining / TILE_HEADER_MIN_BYTES < count) {
        return FAIL(error, PAAC_ERROR_TRUNCATED,
                    "the file is truncated: the %" PRIu64
                    " bytes after the header cannot hold tile 0 to tile %" PRIu64,
                    remaining, count - 1);
    }
    return PAAC_OK;
}

paac_status parser_frame(parser *file, bool *ended, paac_error *error)
{
    const cursor start = input_peek(&file->in);
    *ended = false;
    if (file->next_frame > 0 && start.size == 0) {
        return FAIL(error, PAAC_ERROR_TRUNCATED,
                    "the file is truncated: neither this frame nor the end tag is there");
    }
    if (file->next_frame > 0 && start.data[0] == END_TAG) {
        *ended = start.size == END_BYTES;
        return *ended ? PAAC_OK
                      : FAIL(error, PAAC_ERROR_DAMAGED,
                             "the file is damaged: other bytes follow its end tag");
    }
    if (start.size > 0 && start.data[0] != FRAME_TAG) {
        return FAIL(error, PAAC_ERROR_DAMAGED,
                    "the file is damaged: neither this frame nor the end tag is there");
    }
    cursor ahead = start;
    TRY(parse_frame_header(&ahead, &file->frame, error));
    if (file->frame.index != file->next_frame) {
        return FAIL(error, PAAC_ERROR_DAMAGED,
                    "the file is damaged: frame %" PRIu64 " stands in its place",
                    file->frame.index);
    }
    input_skip(&file->in, start.size - ahead.size);
    TRY(check_limits(file, error));
    file->next_frame++;
    return PAAC_OK;
}

static bool is_frame_from(cursor ahead, uint64_t first, uint64_t *index)
{
    frame_header header;
    if (ahead.data[0] != FRAME_TAG || parse_frame_header(&ahead, &header, NULL) != PAAC_OK) {
        return false;
    }
    *index = header.index;
    return header.index >= first;
}

bool parser_find_frame(parser *file)
{
    for (cursor ahead; (ahead = input_peek(&file->in)).size > 0; input_skip(&file->in, 1)) {
        uint64_t index = 0;
        if (is_frame_from(ahead, file->next_frame, &index)) {
            file->next_frame = index;
            return true;
        }
    }
    return false;
}

/* Reads `size` bytes into `bytes`, or skips them if that is NULL. */
static paac_status take(parser *file, uint64_t size, buffer *bytes, const char *what,
                        paac_error *error)
{
    const uint64_t got =
        bytes != NULL ? input_read(&file->in, size, bytes) : input_skip(&file->in, size);
    if (bytes != NULL && bytes->failed) {
        return FAIL_MEMORY(error);
    }
    if (got < size) {
        return FAIL(error, PAAC_ERROR_TRUNCATED,
                    "the file is truncated: %" PRIu64 " of its %" PRIu64 " bytes of %s are missing",
                    size - got, size, what);
    }
    return PAAC_OK;
}

paac_status parser_metadata(parser *file, buffer *bytes, paac_error *error)
{
    return take(file, file->frame.metadata_bytes, bytes, "metadata", error);
}

/* Moves to the next sound header: this frame's, of tile `first` or later, or a later frame's. */
static void find_header(parser *file, uint64_t first)
{
    for (cursor ahead; (ahead = input_peek(&file->in)).size > 0; input_skip(&file->in, 1)) {
        uint64_t frame = 0;
        tile_header tile;
        if (is_frame_from(ahead, file->next_frame, &frame) ||
            (ahead.size == END_BYTES && ahead.data[0] == END_TAG) ||
            (parse_tile_header(&ahead, file->frame.index, &tile, NULL) == PAAC_OK &&
             tile.index >= first && tile.index < grid_count(&file->frame.tiles))) {
            return;
        }
    }
}

static paac_status take_tile_header(parser *file, uint64_t index, tile_header *header,
                                    paac_error *error)
{
    const cursor start = input_peek(&file->in);
    cursor ahead = start;
    TRY(parse_tile_header(&ahead, file->frame.index, header, error));
    if (header->index != index) {
        return FAIL(error, PAAC_ERROR_DAMAGED,
                    "the file is damaged: tile %" PRIu64 " stands in its place", header->index);
    }
    input_skip(&file->in, start.size - ahead.size);
    const paac_region region = grid_tile(&file->frame.tiles, index);
    if (header->payload_bytes > payload_limit((uint64_t)region.width * region.height)) {
        return FAIL(error, PAAC_ERROR_DAMAGED, "its header is damaged (impossible length)");
    }
    return PAAC_OK;
}

paac_status parser_tile(parser *file, uint64_t index, tile_header *header, buffer *payload,
                        paac_error *error)
{
    const paac_status status = take_tile_header(file, index, header, error);
    if (status == PAAC_OK) {
        return take(file, header->payload_bytes, payload, "coded samples", error);
    }
    *header = (tile_header){.index = index};
    if (file->options->salvage) {
        find_header(file, index + 1);
    }
    return status;
}
