/* A .paac file as an input image, so that it can be measured or encoded again. The
 * library pushes rows where a reader is pulled, so the file is decoded at once. */
#include <string.h>

#include "base/error.h"
#include "base/samples.h"
#include "imageio/formats.h"

typedef struct held_frame {
    paac_shape shape;
    frame_metadata metadata;
} held_frame;

typedef struct container_state {
    buffer frames;  /* of held_frame */
    buffer samples; /* of all frames, end to end */
    size_t row_bytes;
    size_t next_sample;
} container_state;

static bool recognise(const uint8_t *head, size_t size)
{
    return size > 4 && memcmp(head, "PAAC", 4) == 0 && head[4] < ' ';
}

static held_frame *held_frames(const container_state *state, size_t *count)
{
    *count = state->frames.size / sizeof(held_frame);
    return (held_frame *)(void *)state->frames.data;
}

static bool hold_frame(void *context, const paac_frame_info *info)
{
    container_state *state = context;
    held_frame frame = {.shape = info->shape};
    if (metadata_from_chunks(&frame.metadata, info->chunks, info->chunk_count, NULL) != PAAC_OK ||
        buffer_reserve(&state->frames, sizeof frame) == NULL) {
        metadata_clear(&frame.metadata);
        return false;
    }
    buffer_append(&state->frames, &frame, sizeof frame);
    state->row_bytes = shape_row_bytes(&info->shape);
    return true;
}

static bool hold_rows(void *context, const void *rows, size_t stride, uint32_t count)
{
    container_state *state = context;
    for (uint32_t y = 0; y < count; y++) {
        buffer_append(&state->samples, (const uint8_t *)rows + y * stride, state->row_bytes);
    }
    return !state->samples.failed;
}

bool is_container(input *in)
{
    const uint8_t *head = NULL;
    const size_t size = input_peek_bytes(in, HEAD_BYTES, &head);
    return recognise(head, size);
}

void apply_limits(const read_options *limits, paac_decode_options *options)
{
    options->max_pixels = limits->max_pixels;
    options->max_frames = limits->max_frames;
    options->max_metadata = limits->max_metadata;
}

paac_status decode_input(input *in, const paac_decode_options *options, const paac_sink *sink,
                         paac_error *error)
{
    const paac_source source = input_source(in);
    paac_error cause;
    const paac_status status =
        input_status(in, paac_decode_stream(&source, options, sink, &cause), &cause);
    if (status == PAAC_ERROR_LIMIT) {
        return FAIL(error, status, "%s; raise it with --max-%s", cause.message,
                    strstr(cause.message, "pixels") != NULL     ? "pixels"
                    : strstr(cause.message, "metadata") != NULL ? "metadata"
                                                                : "frames");
    }
    return status == PAAC_OK ? PAAC_OK : FAIL(error, status, "%s", cause.message);
}

static paac_status next_frame(image_reader *reader, paac_error *error)
{
    container_state *state = reader->state;
    if (reader->frames == 0) {
        paac_decode_options options = paac_decode_defaults();
        apply_limits(&reader->options, &options);
        const paac_sink sink = {.frame = hold_frame, .rows = hold_rows, .context = state};
        const paac_status status = decode_input(reader->in, &options, &sink, error);
        TRY(status == PAAC_ERROR_CANCELLED ? FAIL_MEMORY(error) : status);
    }
    size_t count = 0;
    held_frame *frames = held_frames(state, &count);
    if (reader->frames == count) {
        return PAAC_OK;
    }
    held_frame *frame = &frames[reader->frames];
    reader->metadata = frame->metadata;
    frame->metadata = (frame_metadata){0};
    if (reader->metadata.unknown) {
        reader_drop(reader, "chunks from another program");
    }
    return reader_begin_frame(reader, frame->shape, 1, error);
}

static paac_status read_row(image_reader *reader, void *row, paac_error *error)
{
    (void)error;
    container_state *state = reader->state;
    memcpy(row, state->samples.data + state->next_sample, shape_row_bytes(&reader->shape));
    state->next_sample += shape_row_bytes(&reader->shape);
    return PAAC_OK;
}

static void close_reader(image_reader *reader)
{
    container_state *state = reader->state;
    size_t count = 0;
    held_frame *frames = held_frames(state, &count);
    for (size_t i = 0; i < count; i++) {
        metadata_clear(&frames[i].metadata);
    }
    buffer_free(&state->frames);
    buffer_free(&state->samples);
}

const read_format container_reader = {.state_size = sizeof(container_state),
                                      .recognise = recognise,
                                      .next_frame = next_frame,
                                      .read_row = read_row,
                                      .close = close_reader};
