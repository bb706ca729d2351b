/* The image readers, through the same door as the tool. */
#include <unistd.h>

#include "base/integer.h"
#include "fuzz/targets.h"
#include "imageio/formats.h"
#include "imageio/packing.h"
#include "support/files.h"

static void read_frames(image_reader *reader, paac_error *error)
{
    bool found = false;
    paac_image image;
    while (reader_next_frame(reader, &found, error) == PAAC_OK) {
        if (!found) {
            return;
        }
        if (reader_read_image(reader, &image, error) != PAAC_OK) {
            break;
        }
        plane checked;
        require(plane_from_image(&image, &checked, NULL) == PAAC_OK);
        plane_free(&checked);
        free(image.samples);
    }
    require(error->message[0] != '\0');
}

void fuzz_images(const fuzz_target *self, cursor bytes)
{
    (void)self;
    const read_options options = {
        .gray = bytes.size % 4 != 0, .max_pixels = 1 << 14, .max_frames = 4, .max_metadata = 256};
    input in = input_from_buffer(copy_of(bytes));
    image_reader reader;
    paac_error error = {""};
    if (reader_open(&reader, &in, &options, &error) == PAAC_OK) {
        read_frames(&reader, &error);
    }
    reader_close(&reader);
    input_close(&in);
}

static void save_written(const write_format *format, const paac_image *image)
{
    image_writer writer = {.format = format, .file = scratch_file(), .name = "a seed"};
    require(writer.file != NULL &&
            writer_begin_frame(&writer, &image->shape, &(frame_metadata){0}, NULL) == PAAC_OK &&
            writer_write_rows(&writer, image->samples, image->stride, image->shape.height, NULL) ==
                PAAC_OK &&
            writer_finish(&writer, NULL) == PAAC_OK);
    writer_close(&writer);
    require(fflush(writer.file) == 0 && lseek(fileno(writer.file), 0, SEEK_SET) == 0);
    input in;
    buffer file = {0};
    require(input_adopt(&in, dup(fileno(writer.file)), NULL) == PAAC_OK &&
            input_read_all(&in, &file, NULL) == PAAC_OK && fclose(writer.file) == 0);
    input_close(&in);
    save_seed(&file);
}

/* run.sh adds files from other programs' writers. */
void seed_images(const fuzz_target *self)
{
    (void)self;
    const write_format *const formats[] = {&pgm_writer, &ppm_writer,  &pam_writer,
                                           &png_writer, &tiff_writer, &bigtiff_writer};
    static const uint32_t maxvals[] = {1, 11, 255, 4095, 65535};
    for (size_t i = 0; i < COUNT_OF(formats) * COUNT_OF(maxvals); i++) {
        plane picture = make_picture(PICTURE_PHOTO, 5, 3, maxvals[i % COUNT_OF(maxvals)], i);
        const write_format *format = formats[i % COUNT_OF(formats)];
        const paac_image image = image_of(&picture, format->holds_sign && i % 4 == 0);
        save_written(format, &image);
        free(image.samples);
        plane_free(&picture);
    }
    save_text_seed("\xEF\xBB\xBFP2\r\n# a comment\r\n2 2\r\n999\r\n1 2\r\n3 4");
    save_text_seed("P1 3 1 101 P3 1 1 9 4 4 4\nP4 9 1\nab");
    save_text_seed("P7\nWIDTH 1\nHEIGHT 1\nDEPTH 4\nMAXVAL 99\nTUPLTYPE RGB_ALPHA\nENDHDR\naaac");
}
