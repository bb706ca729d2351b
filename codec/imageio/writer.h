/* Image files, a row at a time:
 *
 *     { begin_frame, write_rows until the frame is full }..., finish, close
 *
 * Samples are never rescaled. A format that cannot hold them is refused, with the
 * name of one that can. */
#ifndef PAAC_IMAGEIO_WRITER_H
#define PAAC_IMAGEIO_WRITER_H

#include <stdio.h>

#include "imageio/metadata.h"
#include "imageio/raw.h"

typedef struct image_writer {
    /* Set by the caller, with the rest zero. */
    const struct write_format *format;
    FILE *file;
    const char *name; /* of the file, for messages */
    raw_layout raw;   /* for the raw format; all zero means the samples' own type */
    bool smallest;    /* for PNG: compress as well as libpng can, however slowly */

    void *state;     /* the format's own, zeroed at first */
    uint64_t frames; /* begun so far */
    paac_shape shape;
    const char *dropped; /* the first kind of metadata that was not written, or NULL */
    void *scratch;       /* for the format: room for a row of three 16-bit channels */
} image_writer;

typedef struct write_format {
    const char *name; /* as --format takes it */
    const char *extension;
    const char *other_extensions; /* parted by spaces; may be NULL */
    bool holds_sign;
    bool holds_frames;
    bool holds_comments;
    bool holds_orientation;
    size_t state_size;
    paac_status (*begin_frame)(image_writer *writer, const frame_metadata *metadata,
                               paac_error *error);
    paac_status (*write_row)(image_writer *writer, const void *row, paac_error *error);
    paac_status (*finish)(image_writer *writer, paac_error *error); /* may be NULL */
    void (*close)(image_writer *writer);                            /* may be NULL */
} write_format;

#define WRITE_FORMAT_NAMES "pgm|pbm|ppm|pam|png|tiff|bigtiff|raw"

/* Both return NULL if there is no such format. */
const write_format *write_format_named(const char *name);
const write_format *write_format_of_path(const char *path);

paac_status writer_begin_frame(image_writer *writer, const paac_shape *shape,
                               const frame_metadata *metadata, paac_error *error);
paac_status writer_write_rows(image_writer *writer, const void *rows, size_t stride, uint32_t count,
                              paac_error *error);
paac_status writer_finish(image_writer *writer, paac_error *error);

/* Leaves the file open. */
void writer_close(image_writer *writer);

/* For the formats. */
paac_status writer_put(const image_writer *writer, const void *bytes, size_t size,
                       paac_error *error);

#endif
