/* Headerless samples. A file of several times the frame's size is that many frames. */
#include "imageio/raw.h"

#include <inttypes.h>
#include <string.h>

#include "base/error.h"
#include "base/integer.h"
#include "base/samples.h"
#include "imageio/formats.h"
#include "imageio/packing.h"

static const struct {
    const char *name;
    raw_layout layout;
} types[] = {
    {"u8", {.maxval = UINT8_MAX}},
    {"s8", {.maxval = UINT8_MAX, .is_signed = true}},
    {"u16le", {.maxval = UINT16_MAX}},
    {"u16be", {.maxval = UINT16_MAX, .big_endian = true}},
    {"s16le", {.maxval = UINT16_MAX, .is_signed = true}},
    {"s16be", {.maxval = UINT16_MAX, .is_signed = true, .big_endian = true}},
};

bool raw_type_parse(const char *name, raw_layout *layout)
{
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (strcmp(types[i].name, name) == 0) {
            *layout = types[i].layout;
            return true;
        }
    }
    return false;
}

const char *raw_type_of(const paac_shape *shape)
{
    if (shape->maxval > UINT8_MAX) {
        return shape->is_signed ? "s16le" : "u16le";
    }
    return shape->is_signed ? "s8" : "u8";
}

static paac_shape shape_of(const raw_layout *layout)
{
    return (paac_shape){.width = layout->width,
                        .height = layout->height,
                        .maxval = layout->maxval,
                        .is_signed = layout->is_signed};
}

static paac_status fail_size(const paac_shape *shape, uint64_t size, paac_error *error)
{
    return FAIL(error, PAAC_ERROR_TRUNCATED,
                "its %" PRIu64 " bytes are not a whole number of %" PRIu32 " x %" PRIu32
                " frames of %.0f bytes; check --raw",
                size, shape->width, shape->height, (double)shape_row_bytes(shape) * shape->height);
}

static paac_status next_frame(image_reader *reader, paac_error *error)
{
    input *in = reader->in;
    const paac_shape shape = shape_of(&reader->options.raw);
    const size_t row_bytes = shape_row_bytes(&shape);
    if (in->seekable && (in->size % row_bytes != 0 || in->size / row_bytes % shape.height != 0)) {
        return fail_size(&shape, in->size, error);
    }
    return input_peek_byte(in) == EOF ? PAAC_OK : reader_begin_frame(reader, shape, 1, error);
}

static paac_status read_row(image_reader *reader, void *row, paac_error *error)
{
    const size_t row_bytes = shape_row_bytes(&reader->shape);
    if (input_read_bytes(reader->in, row, row_bytes) < row_bytes) {
        return fail_size(&reader->shape, reader->in->position, error);
    }
    if (paac_sample_bytes(&reader->shape) == 2) {
        reorder_bytes(row, reader->shape.width, reader->options.raw.big_endian);
    }
    return PAAC_OK;
}

const read_format raw_reader = {.next_frame = next_frame, .read_row = read_row};

static bool holds_range(const raw_layout *layout, const paac_shape *shape)
{
    if (layout->is_signed == shape->is_signed) {
        return shape->maxval <= layout->maxval;
    }
    return layout->is_signed && shape->maxval <= layout->maxval / 2;
}

static paac_status begin_frame(image_writer *writer, const frame_metadata *metadata,
                               paac_error *error)
{
    (void)metadata;
    const paac_shape *shape = &writer->shape;
    raw_layout *layout = &writer->raw;
    if (layout->maxval == 0) {
        (void)raw_type_parse(raw_type_of(shape), layout);
    }
    if (layout->width == 0) {
        layout->width = shape->width;
        layout->height = shape->height;
    }
    if (layout->width != shape->width || layout->height != shape->height) {
        return FAIL(error, PAAC_ERROR_ARGUMENT,
                    "the frame is %" PRIu32 "x%" PRIu32 ", not %" PRIu32 "x%" PRIu32 "; %s",
                    shape->width, shape->height, layout->width, layout->height,
                    writer->frames == 1 ? "give --raw the type alone"
                                        : "TIFF (.tif) and PGM (.pgm) can hold several sizes");
    }
    if (!holds_range(layout, shape)) {
        return FAIL(error, PAAC_ERROR_ARGUMENT,
                    "that raw type cannot hold the samples (%s); --raw %s can",
                    describe_shape(shape).text, raw_type_of(shape));
    }
    return PAAC_OK;
}

static paac_status write_row(image_writer *writer, const void *row, paac_error *error)
{
    const paac_shape stored = shape_of(&writer->raw);
    const size_t sample_bytes = paac_sample_bytes(&stored);
    if (sample_bytes == paac_sample_bytes(&writer->shape)) {
        memcpy(writer->scratch, row, shape_row_bytes(&stored));
    } else {
        for (size_t x = 0; x < stored.width; x++) {
            sample_set(writer->scratch, 2, x, (unsigned)sample_value(row, &writer->shape, x));
        }
    }
    if (sample_bytes == 2) {
        reorder_bytes(writer->scratch, stored.width, writer->raw.big_endian);
    }
    return writer_put(writer, writer->scratch, shape_row_bytes(&stored), error);
}

const write_format raw_writer = {.name = "raw",
                                 .extension = ".raw",
                                 .other_extensions = ".gray .bin",
                                 .holds_sign = true,
                                 .holds_frames = true,
                                 .begin_frame = begin_frame,
                                 .write_row = write_row};
