/* Images of any format, a row at a time:
 *
 *     open, { next_frame, read_row for every row }..., close
 *
 * A format only delivers the channels that it stores. Limits, the range of the
 * samples and the step from colour to gray are dealt with once, here. */
#ifndef PAAC_IMAGEIO_READER_H
#define PAAC_IMAGEIO_READER_H

#include "base/plane.h"
#include "imageio/input.h"
#include "imageio/metadata.h"
#include "imageio/raw.h"

typedef struct read_options {
    bool gray;      /* take the luma of colour, and ignore transparency */
    raw_layout raw; /* if its width is not 0, the input has no header */
    uint64_t frame; /* for load_plane; PAAC_ALL_FRAMES means the only one */
    uint64_t max_pixels;
    uint64_t max_frames;
    uint64_t max_metadata;
} read_options;

/* The library's limits. */
read_options read_defaults(void);

typedef struct image_reader {
    input *in;
    read_options options;
    const struct read_format *format;
    void *state; /* the format's own, zeroed at first */

    uint64_t frames; /* begun so far */
    paac_shape shape;
    frame_metadata metadata;
    const char *dropped; /* the first kind of metadata that was not kept, or NULL */
    bool reduced;        /* options.gray has removed colour or transparency */

    unsigned channels; /* as stored: gray, gray and alpha, RGB, or RGB and alpha */
    uint32_t y;        /* the next row */
    void *stored_row;
} image_reader;

/* What `recognise` is shown: enough for every format, a plain PGM in UTF-32 included. */
enum { HEAD_BYTES = 32 };

typedef struct read_format {
    size_t state_size;
    bool (*recognise)(const uint8_t *head, size_t size);
    /* Calls reader_begin_frame, or returns PAAC_OK without doing so at the end. */
    paac_status (*next_frame)(image_reader *reader, paac_error *error);
    /* Gives row `y`: interleaved channels of the shape's sample type. */
    paac_status (*read_row)(image_reader *reader, void *row, paac_error *error);
    void (*close)(image_reader *reader); /* may be NULL */
} read_format;

/* Whether the first bytes, which stay unread, are those of a known format. */
bool reader_recognises(input *in);
bool is_container(input *in); /* and that format is .paac */

/* Close the reader whether or not this succeeds. `in` stays the caller's. */
paac_status reader_open(image_reader *reader, input *in, const read_options *options,
                        paac_error *error);
void reader_close(image_reader *reader);

/* The first call finds a frame or fails. Rows left unread are passed over. */
paac_status reader_next_frame(image_reader *reader, bool *found, paac_error *error);

/* Gives the next row of gray samples, as paac_image holds them. */
paac_status reader_read_row(image_reader *reader, void *row, paac_error *error);

/* Reads the current frame. The caller frees image->samples. */
paac_status reader_read_image(image_reader *reader, paac_image *image, paac_error *error);

/* Reads one whole frame, with signed samples moved up to start at 0. Release it
 * with plane_free. */
paac_status load_plane(const char *path, const read_options *options, plane *image,
                       paac_error *error);
paac_status load_plane_from(input *in, const read_options *options, plane *image,
                            paac_error *error);

void apply_limits(const read_options *limits, paac_decode_options *options);

/* paac_decode_stream, with messages that name the system's error or the flag to raise. */
paac_status decode_input(input *in, const paac_decode_options *options, const paac_sink *sink,
                         paac_error *error);

/* For the formats, before they allocate anything: checks the shape and the limits. */
paac_status reader_begin_frame(image_reader *reader, paac_shape shape, unsigned channels,
                               paac_error *error);

/* For the formats: fails because the frames are over the limit. */
paac_status reader_fail_frames(const image_reader *reader, paac_error *error);

/* For the formats: fails if even at their best compression the shape needs more bytes
 * than are present. */
paac_status reader_check_room(const paac_shape *shape, uint64_t needed, uint64_t present,
                              paac_error *error);

/* For the formats: notes a kind of metadata that the .paac file will not have. */
void reader_drop(image_reader *reader, const char *what);

#endif
