#include "imageio/writer.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/integer.h"
#include "base/memory.h"
#include "imageio/formats.h"

static const write_format *const formats[] = {&pgm_writer,     &pbm_writer, &ppm_writer,
                                              &pam_writer,     &png_writer, &tiff_writer,
                                              &bigtiff_writer, &raw_writer};

const write_format *write_format_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (strcmp(formats[i]->name, name) == 0) {
            return formats[i];
        }
    }
    return NULL;
}

const write_format *write_format_of_path(const char *path)
{
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        const char *others = formats[i]->other_extensions;
        if (path_has_extension(path, formats[i]->extension) ||
            (others != NULL && path_has_extension(path, others))) {
            return formats[i];
        }
    }
    return NULL;
}

static void note_dropped(image_writer *writer, const frame_metadata *metadata)
{
    if (writer->dropped != NULL) {
        return;
    }
    if (metadata->comments.size > 0 && !writer->format->holds_comments) {
        writer->dropped = "comments, which PGM can hold";
    } else if (metadata->orientation != 0 && !writer->format->holds_orientation) {
        writer->dropped = "the orientation, which TIFF can hold";
    } else if (metadata->unknown) {
        writer->dropped = "chunks from another program";
    }
}

paac_status writer_begin_frame(image_writer *writer, const paac_shape *shape,
                               const frame_metadata *metadata, paac_error *error)
{
    const write_format *format = writer->format;
    if (shape->is_signed && !format->holds_sign) {
        return FAIL(error, PAAC_ERROR_ARGUMENT,
                    "the %s format cannot hold signed samples; TIFF (.tif) and --raw can",
                    format->name);
    }
    if (writer->frames > 0 && !format->holds_frames) {
        return FAIL(error, PAAC_ERROR_ARGUMENT,
                    "the %s format cannot hold several frames; TIFF (.tif) and PGM (.pgm) can, "
                    "or choose one with --frame",
                    format->name);
    }
    if (writer->state == NULL) {
        writer->state = allocate_zeroed(1, format->state_size);
    }
    free(writer->scratch);
    writer->scratch = allocate(shape->width, 3 * sizeof(uint16_t));
    if (writer->state == NULL || writer->scratch == NULL) {
        return FAIL_MEMORY(error);
    }
    note_dropped(writer, metadata);
    writer->shape = *shape;
    writer->frames++;
    return format->begin_frame(writer, metadata, error);
}

paac_status writer_write_rows(image_writer *writer, const void *rows, size_t stride, uint32_t count,
                              paac_error *error)
{
    for (uint32_t y = 0; y < count; y++) {
        TRY(writer->format->write_row(writer, (const uint8_t *)rows + y * stride, error));
    }
    return PAAC_OK;
}

paac_status writer_finish(image_writer *writer, paac_error *error)
{
    return writer->format->finish != NULL ? writer->format->finish(writer, error) : PAAC_OK;
}

void writer_close(image_writer *writer)
{
    if (writer->state != NULL && writer->format->close != NULL) {
        writer->format->close(writer);
    }
    free(writer->state);
    free(writer->scratch);
    writer->state = writer->scratch = NULL;
}

paac_status writer_put(const image_writer *writer, const void *bytes, size_t size,
                       paac_error *error)
{
    return fwrite(bytes, 1, size, writer->file) == size ? PAAC_OK : fail_write(error, writer->name);
}
