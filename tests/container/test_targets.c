/* Sizes and PSNRs of whole files, and the choice between lossy and lossless. */
#include <stdlib.h>
#include <string.h>

#include "support/files.h"

static double rate_of(const plane *picture, size_t bytes)
{
    return 8.0 * (double)bytes / (double)plane_pixels(picture);
}

static paac_report report_for(const plane *picture, paac_encode_options options)
{
    paac_report report;
    buffer file = encode_picture(picture, &options, &report);
    plane decoded = decode_picture(&file, NULL);
    paac_frame_info info;
    assert_int_equal(paac_read_info(file.data, file.size, NULL, &info, NULL), PAAC_OK);
    assert_int_equal(plane_distortion(picture, &decoded).max_error, report.max_error);
    assert_int_equal(info.max_error, report.max_error);
    plane_free(&decoded);
    buffer_free(&file);
    return report;
}

static void the_lossless_file_is_written_exactly_when_it_fits(void **state)
{
    (void)state;
    plane picture = make_picture(PICTURE_PHOTO, 101, 67, 255, 1);
    const size_t lossless = (size_t)report_for(&picture, paac_encode_defaults()).bytes;
    const paac_report fits =
        report_for(&picture, (paac_encode_options){.bpp = rate_of(&picture, lossless)});
    assert_true(fits.method == PAAC_METHOD_PREDICT && fits.bytes == lossless &&
                fits.max_error == 0);
    const paac_report tight =
        report_for(&picture, (paac_encode_options){.bpp = rate_of(&picture, lossless - 1)});
    assert_true(tight.method == PAAC_METHOD_WAVELET && tight.bytes < lossless);
    plane_free(&picture);
}

static void the_lossless_file_is_written_when_it_is_the_smaller(void **state)
{
    (void)state;
    plane text = make_picture(PICTURE_TEXT, 120, 90, 255, 1);
    const paac_report report = report_for(&text, (paac_encode_options){.psnr = 30});
    assert_true(report.method == PAAC_METHOD_PREDICT && report.max_error == 0);
    plane_free(&text);
}

static void an_impossible_budget_names_a_size_and_a_rate_that_work(void **state)
{
    (void)state;
    plane picture = make_picture(PICTURE_PHOTO, 101, 67, 255, 1);
    const paac_image image = image_of(&picture, false);
    for (paac_method id = PAAC_METHOD_AUTO; id <= PAAC_METHOD_BINS; id++) {
        paac_encode_options options = paac_encode_defaults();
        options.method = id;
        options.bpp = 0.001;
        uint8_t file[200];
        paac_report report;
        paac_error error;
        assert_int_equal(paac_encode(&image, &options, file, sizeof file, &report, &error),
                         PAAC_ERROR_TARGET);
        assert_mentions(&error, "smallest file is ");
        const size_t smallest = strtoul(strstr(error.message, " is ") + 4, NULL, 10);
        options.bpp = strtod(strrchr(error.message, '(') + 1, NULL);
        assert_int_equal(report_for(&picture, options).bytes, smallest);
        options.bpp = rate_of(&picture, smallest - 1);
        assert_int_equal(paac_encode(&image, &options, file, sizeof file, &report, NULL),
                         PAAC_ERROR_TARGET);
    }
    free(image.samples);
    plane_free(&picture);
}

static void metadata_counts_against_the_budget(void **state)
{
    (void)state;
    plane picture = make_picture(PICTURE_PHOTO, 128, 100, 255, 1);
    static const char filler[500];
    const paac_chunk chunk = {{'n', 'o', 't', 'e'}, filler, sizeof filler};
    buffer file = {0};
    assert_int_equal(
        encode_frames(&picture, 1, &chunk, &(paac_encode_options){.bpp = 1}, &file, NULL), PAAC_OK);
    assert_in_range(file.size, 1584, 1600);
    buffer_free(&file);
    plane_free(&picture);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_lossless_file_is_written_exactly_when_it_fits),
        cmocka_unit_test(the_lossless_file_is_written_when_it_is_the_smaller),
        cmocka_unit_test(an_impossible_budget_names_a_size_and_a_rate_that_work),
        cmocka_unit_test(metadata_counts_against_the_budget),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
