#include "support/files.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/integer.h"
#include "base/samples.h"

paac_image image_of(const plane *picture, bool is_signed)
{
    paac_image image = {.shape = {.width = picture->width,
                                  .height = picture->height,
                                  .maxval = picture->maxval,
                                  .is_signed = is_signed}};
    image.stride = (picture->width + 3) * paac_sample_bytes(&image.shape);
    image.samples = calloc(picture->height, image.stride);
    assert_non_null(image.samples);
    samples_export(picture, &image.shape, image.samples, image.stride);
    return image;
}

static paac_status encode_frame(paac_encoder *encoder, const paac_image *image,
                                const paac_chunk *chunk)
{
    enum { STEP = 7 };
    TRY(paac_encoder_begin_frame(encoder, &image->shape, chunk, chunk != NULL, NULL));
    for (uint32_t y = 0; y < image->shape.height; y += STEP) {
        TRY(paac_encoder_write_rows(encoder, (uint8_t *)image->samples + y * image->stride,
                                    image->stride, MIN(STEP, image->shape.height - y), NULL));
    }
    return PAAC_OK;
}

paac_status encode_frames(const plane *frames, size_t count, const paac_chunk *chunk,
                          const paac_encode_options *options, buffer *file, paac_report *report)
{
    paac_encoder *encoder = NULL;
    paac_status status = paac_encoder_open(options, write_to_buffer, file, &encoder, NULL);
    for (size_t i = 0; i < count && status == PAAC_OK; i++) {
        const paac_image image = image_of(&frames[i], false);
        status = encode_frame(encoder, &image, chunk);
        free(image.samples);
    }
    if (status == PAAC_OK) {
        status = paac_encoder_finish(encoder, report, NULL);
    }
    paac_encoder_close(encoder);
    return status;
}

buffer encode_picture(const plane *picture, const paac_encode_options *options, paac_report *report)
{
    const paac_image image = image_of(picture, false);
    const size_t bound = paac_encode_bound(&image.shape, options);
    buffer file = {0};
    paac_report made;
    paac_error error;
    if (paac_encode(&image, options, buffer_reserve(&file, bound), bound, &made, &error) !=
        PAAC_OK) {
        fail_msg("%s", error.message);
    }
    free(image.samples);
    file.size = (size_t)made.bytes;
    if (report != NULL) {
        *report = made;
    }
    return file;
}

static bool read_a_little(void *context, void *bytes, size_t size, size_t *got)
{
    cursor *in = context;
    *got = MIN(MIN(size, in->size), 1 + in->size % 997);
    if (*got > 0) {
        memcpy(bytes, cursor_take(in, *got), *got);
    }
    return true;
}

static bool keep_frame(void *context, const paac_frame_info *info)
{
    decoded_file *result = context;
    assert_true(result->frame_count < DECODED_MAX);
    for (size_t i = 0; i < info->chunk_count; i++) {
        buffer_append(&result->chunks, info->chunks[i].type, sizeof info->chunks[i].type);
        buffer_append(&result->chunks, info->chunks[i].data, info->chunks[i].size);
    }
    result->infos[result->frame_count] = *info;
    result->rows = 0;
    return plane_allocate(&result->frames[result->frame_count++], info->decoded.width,
                          info->decoded.height, info->decoded.maxval);
}

static bool keep_tile(void *context, const paac_tile_info *info)
{
    decoded_file *result = context;
    assert_true(strlen(info->details) > 0);
    if (info->status == PAAC_OK) {
        result->sound_tiles++;
    } else if (result->fault_count < DECODED_MAX) {
        result->faults[result->fault_count++] = *info;
    }
    return true;
}

static bool keep_rows(void *context, const void *rows, size_t stride, uint32_t count)
{
    decoded_file *result = context;
    const plane *frame = &result->frames[result->frame_count - 1];
    assert_true(result->rows + count <= frame->height);
    const plane part = plane_view(frame, (paac_region){0, result->rows, frame->width, count});
    result->rows += count;
    return samples_import(&result->infos[result->frame_count - 1].decoded, rows, stride, 0, 0,
                          &part, NULL) == PAAC_OK;
}

paac_status decode_file(const buffer *file, const paac_decode_options *options,
                        decoded_file *result)
{
    *result = (decoded_file){0};
    cursor in = {file->data, file->size, false};
    const paac_source source = {.read = read_a_little, .context = &in};
    const paac_sink sink = {
        .frame = keep_frame, .tile = keep_tile, .rows = keep_rows, .context = result};
    return paac_decode_stream(&source, options, &sink, &result->error);
}

void decoded_file_free(decoded_file *result)
{
    for (size_t i = 0; i < result->frame_count; i++) {
        plane_free(&result->frames[i]);
    }
    buffer_free(&result->chunks);
}

plane decode_picture(const buffer *file, const paac_decode_options *options)
{
    decoded_file result;
    if (decode_file(file, options, &result) != PAAC_OK) {
        fail_msg("%s", result.error.message);
    }
    assert_int_equal(result.frame_count, 1);
    assert_int_equal(result.rows, result.frames[0].height);
    buffer_free(&result.chunks);
    return result.frames[0];
}

void assert_planes_equal(const plane *a, const plane *b)
{
    assert_int_equal(a->width, b->width);
    assert_int_equal(a->height, b->height);
    assert_int_equal(a->maxval, b->maxval);
    assert_int_equal(plane_distortion(a, b).max_error, 0);
}

void assert_buffers_equal(const buffer *a, const buffer *b)
{
    assert_int_equal(a->size, b->size);
    assert_true(a->size == 0 || memcmp(a->data, b->data, a->size) == 0);
}

void assert_mentions(const paac_error *error, const char *words)
{
    if (strstr(error->message, words) == NULL) {
        fail_msg("\"%s\" does not mention \"%s\"", error->message, words);
    }
}
