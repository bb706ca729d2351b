/* The one-call functions: the streaming ones, with memory at both ends. */
#include <string.h>

#include "base/error.h"
#include "base/integer.h"
#include "base/samples.h"
#include "container/encode_options.h"
#include "container/method_table.h"
#include "container/records.h"
#include "methods/raw.h"

size_t paac_encode_bound(const paac_shape *shape, const paac_encode_options *options)
{
    paac_encode_options resolved;
    if (resolve_options(options, &resolved, NULL) != PAAC_OK ||
        check_options_for_shape(&resolved, shape, NULL) != PAAC_OK ||
        shape_pixels(shape) > SIZE_MAX / 16) {
        return 0;
    }
    const uint64_t pixels = shape_pixels(shape);
    frame_header header = {.shape = *shape, .tiles = grid_for(&resolved, shape)};
    if (tiles_may_grow(&resolved)) {
        return (size_t)(frame_overhead(&header) + payload_limit(pixels) +
                        (grid_count(&header.tiles) - 1) * payload_limit(0));
    }
    if (resolved.method == PAAC_METHOD_WAVELET) {
        /* The lossless file may be written instead, and its tiles are the smaller. */
        resolved.method = LOSSLESS_METHOD;
        header.tiles = grid_for(&resolved, shape);
    }
    /* Every tile but the last has a multiple of 8 pixels, so only that one is padded. */
    return (size_t)(frame_overhead(&header) + raw_bytes(pixels, shape->maxval));
}

typedef struct space {
    uint8_t *next;
    size_t left;
} space;

static bool write_memory(void *context, const void *bytes, size_t size)
{
    space *out = context;
    if (size > out->left) {
        return false;
    }
    memcpy(out->next, bytes, size);
    out->next += size;
    out->left -= size;
    return true;
}

static paac_status encode_image(paac_encoder *encoder, const paac_image *image, paac_report *report,
                                paac_error *error)
{
    TRY(paac_encoder_begin_frame(encoder, &image->shape, NULL, 0, error));
    TRY(paac_encoder_write_rows(encoder, image->samples, image->stride, image->shape.height,
                                error));
    return paac_encoder_finish(encoder, report, error);
}

paac_status paac_encode(const paac_image *image, const paac_encode_options *options, void *out,
                        size_t capacity, paac_report *report, paac_error *error)
{
    if (image == NULL || out == NULL || report == NULL) {
        return FAIL(error, PAAC_ERROR_ARGUMENT, "the image, the output or the report is NULL");
    }
    space room = {out, capacity};
    paac_encoder *encoder = NULL;
    TRY(paac_encoder_open(options, write_memory, &room, &encoder, error));
    const paac_status status = encode_image(encoder, image, report, error);
    paac_encoder_close(encoder);
    if (status == PAAC_ERROR_IO) {
        return FAIL(error, PAAC_ERROR_SPACE,
                    "the file does not fit in %zu bytes; paac_encode_bound gives enough", capacity);
    }
    return status;
}

static bool read_memory(void *context, void *bytes, size_t size, size_t *got)
{
    cursor *in = context;
    *got = MIN(size, in->size);
    if (*got > 0) {
        memcpy(bytes, cursor_take(in, *got), *got);
    }
    return true;
}

static bool skip_memory(void *context, uint64_t size)
{
    return cursor_take(context, (size_t)size) != NULL;
}

static paac_status decode_memory(const void *data, size_t size, const paac_decode_options *options,
                                 const paac_sink *sink, paac_error *error)
{
    if (data == NULL && size > 0) {
        return FAIL(error, PAAC_ERROR_ARGUMENT, "the data is NULL");
    }
    cursor in = {data, size, false};
    const paac_source source = {
        .read = read_memory, .skip = skip_memory, .context = &in, .size = size};
    return paac_decode_stream(&source, options, sink, error);
}

static bool keep_info_and_stop(void *context, const paac_frame_info *info)
{
    paac_frame_info *kept = context;
    *kept = *info;
    kept->chunks = NULL;
    kept->chunk_count = 0;
    return false;
}

paac_status paac_read_info(const void *data, size_t size, const paac_decode_options *options,
                           paac_frame_info *info, paac_error *error)
{
    if (info == NULL) {
        return FAIL(error, PAAC_ERROR_ARGUMENT, "the info is NULL");
    }
    paac_decode_options plain = options != NULL ? *options : paac_decode_defaults();
    plain.threads = 1; /* or the decoder would read ahead */
    const paac_sink sink = {.frame = keep_info_and_stop, .context = info};
    const paac_status status = decode_memory(data, size, &plain, &sink, error);
    return status == PAAC_ERROR_CANCELLED ? PAAC_OK : status;
}

typedef struct canvas {
    const paac_shape *shape;
    uint8_t *samples;
    size_t stride;
    uint32_t rows;
    const char *refusal;
} canvas;

static bool check_frame(void *context, const paac_frame_info *info)
{
    canvas *to = context;
    const paac_shape *found = &info->decoded;
    if (to->rows > 0) {
        to->refusal = "the file has several frames; name one in the options";
    } else if (found->width != to->shape->width || found->height != to->shape->height ||
               found->maxval != to->shape->maxval || found->is_signed != to->shape->is_signed) {
        to->refusal = "the image's shape is not the `decoded` one that paac_read_info gives";
    }
    return to->refusal == NULL;
}

static bool copy_rows(void *context, const void *rows, size_t stride, uint32_t count)
{
    canvas *to = context;
    const size_t row_bytes = shape_row_bytes(to->shape);
    for (uint32_t y = 0; y < count; y++, to->rows++) {
        memcpy(to->samples + to->rows * to->stride, (const uint8_t *)rows + y * stride, row_bytes);
    }
    return true;
}

paac_status paac_decode(const void *data, size_t size, const paac_decode_options *options,
                        const paac_image *image, paac_error *error)
{
    size_t stride = 0;
    TRY(image_check(image, &stride, error));
    canvas to = {.shape = &image->shape, .samples = image->samples, .stride = stride};
    const paac_sink sink = {.frame = check_frame, .rows = copy_rows, .context = &to};
    const paac_status status = decode_memory(data, size, options, &sink, error);
    return to.refusal != NULL ? FAIL(error, PAAC_ERROR_ARGUMENT, "%s", to.refusal) : status;
}
