/* Files that the reader libraries would misread, each with the right result. */
#include <string.h>

#include "base/error.h"
#include "base/integer.h"
#include "imageio/packing.h"
#include "imageio/reader.h"
#include "support/files.h"

typedef struct sample_file {
    const char *bytes;
    size_t size;
    const char *expected; /* the frames' samples, or words of the error */
} sample_file;

#define BYTES(text) (text), sizeof(text) - 1

static const sample_file good[] = {
    {BYTES("P5\r\n2 1\r\n255\r\n\1 "), "1 32;"},
    {BYTES("P5\n2 1\n255\r\n\1\2P5\n1 1\n255\r\n\n"), "1 2;10;"},
    {BYTES("P5\n2 1\n255\r\n\1"), "10 1;"},      /* no byte to spare */
    {BYTES("P5\r2 1\r255\r\n\1\r"), "10 1;"},    /* lines end in CR */
    {BYTES("P5 2 1 255#c\n#\n \t\n"), "35 10;"}, /* samples that look like a comment */
    {BYTES("P5 1 1 256\n\1\0"), "256;"},
    {BYTES("P2 2 1 99 7 12"), "7 12;"},
    {BYTES("\xEF\xBB\xBF\r\nP2\r\n2\v1\f9\r\n1 # note\r\n2\r\n#end\r\n\x1A"), "1 2;"},
    {BYTES("\xFE\xFF\0P\0002\0 \0001\0 \0001\0 \0009\0 \0007"), "7;"},
    {BYTES("P\0002\0 \0001\0 \0001\0 \0009\0 \0007\0"), "7;"},
    {BYTES("P1 3 1 101P1 2 1 0 1"), "0 1 0;1 0;"},
    {BYTES("P4 3 2\n\xBF\x40"), "0 1 0 1 0 1;"},
    {BYTES("P3 1 1 9 4 4 4"), "4;"},
    {BYTES("P7\r\n#c\r\nWIDTH 1\r\nHEIGHT 1\r\nDEPTH 2\r\nMAXVAL 9\r\n"
           "TUPLTYPE GRAYSCALE_ALPHA\r\nENDHDR\r\n\3\x09"),
     "3;"},
};

static const sample_file bad[] = {
    {BYTES(""), "empty"},
    {BYTES("P5 3 2"), "ends inside the header"},
    {BYTES("P5 3 2 255\n1234"), "short by 2 bytes"},
    {BYTES("P2 3 2 255 1 2 3 4"), "short by 2 samples"},
    {BYTES("P2 30000 20000 255 1"), "short"},
    {BYTES("P5 2 1 255\n123"), "more data follows the 2 x 1 raster"},
    {BYTES("P5 2 1 255\n12#45"), "more data follows"},
    {BYTES("P2 2 1 255 1 2 3"), "more data follows"},
    {BYTES("P1 2 1 101"), "more data follows"},
    {BYTES("P2\r\n2 1\r\n255\r\n1.5\r\n"), "line 4 has '.'"},
    {BYTES("P2\n2 1\n255\n-1 2"), "line 4 has '-'"},
    {BYTES("P2\n2 1\n9\n1\n10\n"), "line 5"},
    {BYTES("P5 2 1 9\n\1\12"), "column 1, row 0 is 10"},
    {BYTES("P5 1 1 0\n\0"), "zero"},
    {BYTES("P5 1 1 65536\n\0\0"), "65536"},
    {BYTES("P5 0 1 9\n"), "Width"},
    {BYTES("\xFF\xFEP\0005\0 \0001\0 \0001\0 \0009\0 \0\7\0"), "Unicode"},
    {BYTES("P7\nWIDTH 1\nHEIGHT 1\nDEPTH 4\nMAXVAL 9\nTUPLTYPE CMYK\nENDHDR\n\1\1\1\x09"),
     "4 channels"},
    {BYTES("\0\0\3\0\0\0\0\0\0\0\0\0\xFF\xFF\xFF\xFF\x08\0abc"), "cannot hold"}, /* TGA */
    {BYTES("\0\0\3\0\0\0\0\0\0\0\0\0\2\0\1\0\x08\x10\1\2"), "right to left"},
    {BYTES("\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\0\1\0\0\0\1\x08\0\0\0\0\0\0\0\0"), "checksum"},
};

static paac_status list_samples(image_reader *reader, char *text, size_t capacity,
                                paac_error *error)
{
    for (size_t used = 0;;) {
        bool found = false;
        TRY(reader_next_frame(reader, &found, error));
        if (!found) {
            return PAAC_OK;
        }
        while (reader->y < reader->shape.height) {
            uint16_t row[4];
            assert_true(reader->shape.width <= COUNT_OF(row));
            TRY(reader_read_row(reader, row, error));
            for (size_t x = 0; x < reader->shape.width; x++) {
                used += (size_t)snprintf(text + used, capacity - used, "%d ",
                                         sample_value(row, &reader->shape, x));
            }
        }
        text[used - 1] = ';';
    }
}

static paac_status read_file(const sample_file *file, char *text, size_t capacity,
                             paac_error *error)
{
    buffer bytes = {0};
    buffer_append(&bytes, file->bytes, file->size);
    input in = input_from_buffer(bytes);
    const read_options options = read_defaults();
    image_reader reader;
    paac_status status = reader_open(&reader, &in, &options, error);
    if (status == PAAC_OK) {
        status = list_samples(&reader, text, capacity, error);
    }
    reader_close(&reader);
    input_close(&in);
    return status;
}

static void odd_files_give_their_samples(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(good); i++) {
        char text[64];
        paac_error error;
        if (read_file(&good[i], text, sizeof text, &error) != PAAC_OK) {
            fail_msg("file %zu: %s", i, error.message);
        }
        assert_string_equal(text, good[i].expected);
    }
}

static void bad_files_are_refused_with_the_cause(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        char text[64];
        paac_error error = {""};
        assert_int_not_equal(read_file(&bad[i], text, sizeof text, &error), PAAC_OK);
        assert_mentions(&error, bad[i].expected);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(odd_files_give_their_samples),
                                       cmocka_unit_test(bad_files_are_refused_with_the_cause)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
