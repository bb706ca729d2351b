#include "container/records.h"

#include <string.h>
#include <zlib.h>

#include "base/error.h"
#include "base/integer.h"
#include "base/memory.h"

static const char MAGIC[] = {'P', 'A', 'A', 'C'};

enum { FLAG_SIGNED = 1, CHUNK_TYPE_BYTES = sizeof((paac_chunk){0}).type };

uint32_t checksum(const void *bytes, size_t size)
{
    return (uint32_t)crc32_z(0, bytes, size);
}

uint64_t payload_limit(uint64_t pixels)
{
    return 4 * pixels + (1U << 19);
}

/* Ends the record that began at `start` with its checksum, XORed with `salt`. */
static void seal(buffer *out, size_t start, uint32_t salt)
{
    if (!out->failed) {
        buffer_put_u32(out, checksum(out->data + start, out->size - start) ^ salt);
    }
}

/* Checks the seal of the header that began at `start` and has been read up to `in`. */
static paac_status check_seal(cursor start, cursor *in, uint32_t salt, paac_error *error)
{
    const size_t size = start.size - in->size;
    const uint32_t stored = cursor_u32(in);
    if (in->failed && in->size == 0) {
        return FAIL(error, PAAC_ERROR_TRUNCATED, "the file is truncated in its header");
    }
    if (in->failed || stored != (checksum(start.data, size) ^ salt)) {
        return FAIL(error, PAAC_ERROR_DAMAGED, "its header is damaged (wrong checksum)");
    }
    return PAAC_OK;
}

void put_signature(buffer *out)
{
    buffer_append(out, MAGIC, sizeof MAGIC);
    buffer_put_u8(out, FORMAT_VERSION);
}

paac_status parse_signature(cursor *in, paac_error *error)
{
    if (in->size == 0) {
        return FAIL(error, PAAC_ERROR_TRUNCATED, "the file is empty");
    }
    if (memcmp(in->data, MAGIC, MIN(in->size, sizeof MAGIC)) != 0) {
        return FAIL(error, PAAC_ERROR_NOT_PAAC, "not a .paac file: it does not begin with PAAC");
    }
    cursor_take(in, sizeof MAGIC);
    const unsigned version = cursor_u8(in);
    if (in->failed) {
        return FAIL(error, PAAC_ERROR_TRUNCATED, "the file is truncated in its signature");
    }
    if (version == 0) {
        return FAIL(error, PAAC_ERROR_DAMAGED, "the file is damaged: its format version is 0");
    }
    if (version > FORMAT_VERSION) {
        return FAIL(error, PAAC_ERROR_NEWER,
                    "format version %u needs a newer paac; this one reads version %d", version,
                    FORMAT_VERSION);
    }
    return PAAC_OK;
}

void put_frame_header(buffer *out, const frame_header *header)
{
    const size_t start = out->size;
    const grid *tiles = &header->tiles;
    buffer_put_u8(out, FRAME_TAG);
    buffer_put_varint(out, header->index);
    buffer_put_u8(out, header->shape.is_signed ? FLAG_SIGNED : 0);
    buffer_put_varint(out, tiles->width);
    buffer_put_varint(out, tiles->height);
    buffer_put_varint(out, header->shape.maxval);
    buffer_put_varint(out, tiles->tile_width == tiles->width ? 0 : tiles->tile_width);
    buffer_put_varint(out, tiles->tile_height == tiles->height ? 0 : tiles->tile_height);
    /* Not a varint: a byte budget is shared out before the error is known. */
    buffer_put_u8(out, header->max_error);
    buffer_put_u8(out, header->max_error >> 8);
    buffer_put_varint(out, header->metadata_bytes);
    seal(out, start, 0);
}

static uint32_t parse_tile_side(cursor *in, uint32_t frame_side)
{
    const uint32_t side = (uint32_t)cursor_varint(in, UINT32_MAX);
    return side == 0 ? frame_side : side;
}

paac_status parse_frame_header(cursor *in, frame_header *header, paac_error *error)
{
    const cursor start = *in;
    *header = (frame_header){0};
    paac_shape *shape = &header->shape;
    grid *tiles = &header->tiles;
    const unsigned tag = cursor_u8(in);
    header->index = cursor_varint(in, UINT64_MAX);
    const unsigned flags = cursor_u8(in);
    shape->is_signed = flags & FLAG_SIGNED;
    shape->width = tiles->width = (uint32_t)cursor_varint(in, UINT32_MAX);
    shape->height = tiles->height = (uint32_t)cursor_varint(in, UINT32_MAX);
    shape->maxval = (uint32_t)cursor_varint(in, UINT16_MAX);
    tiles->tile_width = parse_tile_side(in, tiles->width);
    tiles->tile_height = parse_tile_side(in, tiles->height);
    header->max_error = cursor_u8(in);
    header->max_error |= cursor_u8(in) << 8;
    header->metadata_bytes = cursor_varint(in, UINT64_MAX);
    TRY(check_seal(start, in, 0, error));
    if (tag != FRAME_TAG || flags > FLAG_SIGNED) {
        return FAIL(error, PAAC_ERROR_NEWER, "its header has a feature that needs a newer paac");
    }
    if (shape->maxval == 0 || !grid_valid(tiles)) {
        return FAIL(error, PAAC_ERROR_DAMAGED, "its header is damaged (impossible size or maxval)");
    }
    return PAAC_OK;
}

void put_metadata(buffer *out, const paac_chunk *chunks, size_t count)
{
    const size_t start = out->size;
    for (size_t i = 0; i < count; i++) {
        buffer_append(out, chunks[i].type, CHUNK_TYPE_BYTES);
        buffer_put_varint(out, chunks[i].size);
        buffer_append(out, chunks[i].data, chunks[i].size);
    }
    if (count > 0) {
        seal(out, start, 0);
    }
}

/* Counts the chunks, and stores them unless `chunks` is NULL. */
static size_t walk_chunks(cursor *in, paac_chunk *chunks)
{
    size_t count = 0;
    for (; in->size > 0; count++) {
        const uint8_t *type = cursor_take(in, CHUNK_TYPE_BYTES);
        const size_t size = (size_t)cursor_varint(in, in->size);
        const uint8_t *data = cursor_take(in, size);
        if (in->failed) {
            break;
        }
        if (chunks != NULL) {
            chunks[count] = (paac_chunk){.data = data, .size = size};
            memcpy(chunks[count].type, type, CHUNK_TYPE_BYTES);
        }
    }
    return count;
}

paac_status parse_metadata(cursor in, paac_chunk **chunks, size_t *count, paac_error *error)
{
    const cursor start = in;
    cursor body = {in.data, in.size - MIN(in.size, CHECKSUM_BYTES), false};
    cursor counting = body;
    const size_t found = walk_chunks(&counting, NULL);
    cursor_take(&in, body.size);
    if (check_seal(start, &in, 0, NULL) != PAAC_OK) {
        return FAIL(error, PAAC_ERROR_DAMAGED, "its metadata is damaged (wrong checksum)");
    }
    if (counting.failed) {
        return FAIL(error, PAAC_ERROR_DAMAGED, "its metadata is damaged (a chunk is cut short)");
    }
    *chunks = allocate(found, sizeof **chunks);
    if (*chunks == NULL) {
        return FAIL_MEMORY(error);
    }
    *count = walk_chunks(&body, *chunks);
    return PAAC_OK;
}

void put_tile_header(buffer *out, uint64_t frame, const tile_header *header)
{
    const size_t start = out->size;
    buffer_put_u8(out, header->method);
    buffer_put_varint(out, header->index);
    buffer_put_u32(out, header->payload_bytes);
    buffer_put_u32(out, header->payload_checksum);
    seal(out, start, (uint32_t)frame); /* so that no tile passes for another frame's */
}

uint64_t frame_overhead(const frame_header *header)
{
    uint8_t room[HEADER_MAX_BYTES];
    buffer trial = {.data = room, .capacity = sizeof room}; /* never has to grow */
    put_frame_header(&trial, header);
    const uint64_t count = grid_count(&header->tiles);
    uint64_t bytes = SIGNATURE_BYTES + trial.size + header->metadata_bytes +
                     count * TILE_HEADER_MIN_BYTES + END_BYTES;
    /* Each tile numbered 128 or more has one more byte of varint, and so on. */
    for (unsigned shift = 7; shift < 64 && count >> shift != 0; shift += 7) {
        bytes += count - (UINT64_C(1) << shift);
    }
    return bytes;
}

paac_status parse_tile_header(cursor *in, uint64_t frame, tile_header *header, paac_error *error)
{
    const cursor start = *in;
    header->method = (paac_method)cursor_u8(in);
    header->index = cursor_varint(in, UINT64_MAX);
    header->payload_bytes = cursor_u32(in);
    header->payload_checksum = cursor_u32(in);
    return check_seal(start, in, (uint32_t)frame, error);
}
