#include "imageio/reader.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/integer.h"
#include "base/memory.h"
#include "base/samples.h"
#include "imageio/formats.h"
#include "imageio/packing.h"

/* stb_image comes last, because TGA has no signature and is told by likely fields. */
static const read_format *const formats[] = {&netpbm_reader, &png_reader, &tiff_reader,
                                             &container_reader, &stb_reader};

read_options read_defaults(void)
{
    const paac_decode_options library = paac_decode_defaults();
    return (read_options){.frame = PAAC_ALL_FRAMES,
                          .max_pixels = library.max_pixels,
                          .max_frames = library.max_frames,
                          .max_metadata = library.max_metadata};
}

static const read_format *find_format(input *in)
{
    const uint8_t *head = NULL;
    const size_t size = input_peek_bytes(in, HEAD_BYTES, &head);
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (formats[i]->recognise(head, size)) {
            return formats[i];
        }
    }
    return NULL;
}

bool reader_recognises(input *in)
{
    return find_format(in) != NULL;
}

paac_status reader_open(image_reader *reader, input *in, const read_options *options,
                        paac_error *error)
{
    *reader = (image_reader){.in = in, .options = *options};
    if (input_peek_byte(in) == EOF) {
        TRY(input_status(in, PAAC_OK, error));
        return FAIL(error, PAAC_ERROR_TRUNCATED, "the file is empty");
    }
    reader->format = options->raw.width > 0 ? &raw_reader : find_format(in);
    if (reader->format == NULL) {
        return FAIL(error, PAAC_ERROR_DAMAGED,
                    "not a PGM, PBM, PPM, PAM, PNG, TIFF, JPEG, BMP, GIF, TGA or .paac image; "
                    "for samples without a header, give --raw WxH:TYPE");
    }
    reader->state = allocate_zeroed(1, reader->format->state_size);
    return reader->state != NULL ? PAAC_OK : FAIL_MEMORY(error);
}

void reader_close(image_reader *reader)
{
    if (reader->state != NULL && reader->format->close != NULL) {
        reader->format->close(reader);
    }
    free(reader->state);
    free(reader->stored_row);
    metadata_clear(&reader->metadata);
    *reader = (image_reader){0};
}

void reader_drop(image_reader *reader, const char *what)
{
    if (reader->dropped == NULL) {
        reader->dropped = what;
    }
}

paac_status reader_fail_frames(const image_reader *reader, paac_error *error)
{
    return FAIL(error, PAAC_ERROR_LIMIT,
                "the frames are over the limit of %" PRIu64 "; raise it with --max-frames",
                reader->options.max_frames);
}

paac_status reader_begin_frame(image_reader *reader, paac_shape shape, unsigned channels,
                               paac_error *error)
{
    const read_options *limits = &reader->options;
    if (shape_check(&shape, error) != PAAC_OK) {
        return PAAC_ERROR_DAMAGED;
    }
    if (shape_pixels(&shape) > limits->max_pixels) {
        return FAIL(error, PAAC_ERROR_LIMIT,
                    "%" PRIu32 " x %" PRIu32 " is over the limit of %" PRIu64
                    " pixels; raise it with --max-pixels",
                    shape.width, shape.height, limits->max_pixels);
    }
    if (reader->frames >= limits->max_frames) {
        return reader_fail_frames(reader, error);
    }
    reader->frames++;
    reader->shape = shape;
    reader->channels = channels;
    reader->y = 0;
    return PAAC_OK;
}

paac_status reader_check_room(const paac_shape *shape, uint64_t needed, uint64_t present,
                              paac_error *error)
{
    if (needed <= present) {
        return PAAC_OK;
    }
    return FAIL(error, PAAC_ERROR_TRUNCATED,
                "the file is truncated: the header promises %" PRIu32 " x %" PRIu32
                " pixels, which %" PRIu64 " bytes cannot hold",
                shape->width, shape->height, present);
}

static paac_status read_stored_row(image_reader *reader, void *row, paac_error *error)
{
    TRY(input_status(reader->in, reader->format->read_row(reader, row, error), error));
    reader->y++;
    return PAAC_OK;
}

paac_status reader_next_frame(image_reader *reader, bool *found, paac_error *error)
{
    while (reader->y < reader->shape.height) {
        TRY(read_stored_row(reader, reader->stored_row, error));
    }
    metadata_clear(&reader->metadata);
    const uint64_t before = reader->frames;
    TRY(input_status(reader->in, reader->format->next_frame(reader, error), error));
    *found = reader->frames > before;
    if (!*found) {
        return before > 0 ? PAAC_OK : FAIL(error, PAAC_ERROR_DAMAGED, "the file holds no image");
    }
    free(reader->stored_row);
    reader->stored_row = allocate(shape_row_bytes(&reader->shape), reader->channels);
    return reader->stored_row != NULL ? PAAC_OK : FAIL_MEMORY(error);
}

/* ITU-R BT.601, rounded to nearest. The weights sum to 1, so gray stays as it is. */
static int luma(int red, int green, int blue)
{
    const int thousandths = 299 * red + 587 * green + 114 * blue;
    return (thousandths + (thousandths < 0 ? -500 : 500)) / 1000;
}

static paac_status reduce_row(image_reader *reader, void *row, paac_error *error)
{
    const paac_shape *shape = &reader->shape;
    const size_t sample_bytes = paac_sample_bytes(shape);
    const size_t channels = reader->channels;
    const int opaque = (int)(shape->is_signed ? shape->maxval / 2 : shape->maxval);
    for (size_t x = 0; x < shape->width; x++) {
        int pixel[4] = {0};
        for (size_t c = 0; c < channels; c++) {
            pixel[c] = sample_value(reader->stored_row, shape, x * channels + c);
        }
        const bool colour = channels >= 3 && (pixel[0] != pixel[1] || pixel[0] != pixel[2]);
        const bool transparent = channels % 2 == 0 && pixel[channels - 1] != opaque;
        if ((colour || transparent) && !reader->options.gray) {
            return FAIL(error, PAAC_ERROR_SAMPLE,
                        "the image has %s (first at column %zu, row %" PRIu32
                        "), which would be lost; give --gray to %s",
                        colour ? "colour" : "transparency", x, reader->y - 1,
                        colour ? "keep only its luma" : "ignore it");
        }
        reader->reduced |= colour || transparent;
        const int gray = colour ? luma(pixel[0], pixel[1], pixel[2]) : pixel[0];
        sample_set(row, sample_bytes, x, (unsigned)gray);
    }
    return PAAC_OK;
}

static paac_status check_range(const image_reader *reader, const void *row, paac_error *error)
{
    const paac_shape *shape = &reader->shape;
    const size_t count = (size_t)shape->width * reader->channels;
    const int offset = shape->is_signed ? (int)(shape->maxval + 1) / 2 : 0;
    if (shape->maxval == UINT8_MAX || shape->maxval == UINT16_MAX) {
        return PAAC_OK;
    }
    unsigned largest = 0; /* a loop without an exit, which the compiler can vectorise */
    for (size_t i = 0; i < count; i++) {
        largest = MAX(largest, (unsigned)(sample_value(row, shape, i) + offset));
    }
    if (largest <= shape->maxval) {
        return PAAC_OK;
    }
    size_t at = 0;
    while ((unsigned)(sample_value(row, shape, at) + offset) <= shape->maxval) {
        at++;
    }
    return FAIL(error, PAAC_ERROR_SAMPLE,
                "the sample at column %zu, row %" PRIu32
                " is %d, outside the range of maxval %" PRIu32,
                at / reader->channels, reader->y - 1, sample_value(row, shape, at), shape->maxval);
}

paac_status reader_read_row(image_reader *reader, void *row, paac_error *error)
{
    void *stored = reader->channels == 1 ? row : reader->stored_row;
    TRY(read_stored_row(reader, stored, error));
    TRY(check_range(reader, stored, error));
    return reader->channels == 1 ? PAAC_OK : reduce_row(reader, row, error);
}

/* Memory grows as rows arrive, so a header on a pipe cannot claim it with a lie. */
paac_status reader_read_image(image_reader *reader, paac_image *image, paac_error *error)
{
    const size_t row_bytes = shape_row_bytes(&reader->shape);
    buffer samples = {0};
    paac_status status = PAAC_OK;
    while (status == PAAC_OK && reader->y < reader->shape.height) {
        uint8_t *row = buffer_reserve(&samples, row_bytes);
        status = row != NULL ? reader_read_row(reader, row, error) : FAIL_MEMORY(error);
        samples.size += row_bytes;
    }
    if (status != PAAC_OK) {
        buffer_free(&samples);
    }
    *image = (paac_image){.shape = reader->shape, .samples = samples.data};
    return status;
}

static paac_status read_chosen_frame(image_reader *reader, paac_image *image, paac_error *error)
{
    const uint64_t chosen = reader->options.frame;
    bool found = false;
    do {
        TRY(reader_next_frame(reader, &found, error));
    } while (found && chosen != PAAC_ALL_FRAMES && reader->frames <= chosen);
    if (!found) {
        return FAIL(error, PAAC_ERROR_ARGUMENT,
                    "there is no frame %" PRIu64 "; the last is %" PRIu64, chosen,
                    reader->frames - 1);
    }
    TRY(reader_read_image(reader, image, error));
    if (chosen == PAAC_ALL_FRAMES) {
        TRY(reader_next_frame(reader, &found, error));
        if (found) {
            return FAIL(error, PAAC_ERROR_ARGUMENT, "has several frames; choose one with --frame");
        }
    }
    return PAAC_OK;
}

paac_status load_plane_from(input *in, const read_options *options, plane *image, paac_error *error)
{
    image_reader reader;
    paac_image stored = {0};
    paac_status status = reader_open(&reader, in, options, error);
    if (status == PAAC_OK) {
        status = read_chosen_frame(&reader, &stored, error);
    }
    reader_close(&reader);
    if (status == PAAC_OK) {
        status = plane_from_image(&stored, image, error);
    }
    free(stored.samples);
    return status;
}

paac_status load_plane(const char *path, const read_options *options, plane *image,
                       paac_error *error)
{
    input in;
    paac_status status = input_open(&in, path, error);
    if (status == PAAC_OK) {
        status = load_plane_from(&in, options, image, error);
    }
    input_close(&in);
    return status;
}
