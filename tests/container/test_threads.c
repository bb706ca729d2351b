/* Several tiles and frames at once. CI runs this under ThreadSanitizer too. */

#include "base/integer.h"
#include "support/files.h"

enum { FRAMES = 4 };

/* The first has four tiles at the fast effort; the others are there to be in flight together. */
static void make_frames(plane *frames)
{
    frames[0] = make_picture(PICTURE_PHOTO, 1400, 740, 255, 1);
    for (size_t i = 1; i < FRAMES; i++) {
        frames[i] = make_picture((picture_kind)i, 60, 40, 4095, i);
    }
}

static void free_frames(plane *frames)
{
    for (size_t i = 0; i < FRAMES; i++) {
        plane_free(&frames[i]);
    }
}

static void check_thread_counts(const plane *frames, size_t count, paac_encode_options options)
{
    buffer alone = {0};
    buffer together = {0};
    assert_int_equal(encode_frames(frames, count, NULL, &options, &alone, NULL), PAAC_OK);
    options.threads = 3;
    paac_report report;
    assert_int_equal(encode_frames(frames, count, NULL, &options, &together, &report), PAAC_OK);
    assert_buffers_equal(&alone, &together);

    paac_decode_options threaded = paac_decode_defaults();
    threaded.threads = 3;
    decoded_file result;
    assert_int_equal(decode_file(&together, &threaded, &result), PAAC_OK);
    assert_true(result.infos[0].tiles > 1);
    uint32_t worst = 0;
    for (size_t i = 0; i < count; i++) {
        worst = MAX(worst, plane_distortion(&frames[i], &result.frames[i]).max_error);
    }
    assert_int_equal(worst, report.max_error);
    decoded_file_free(&result);
    buffer_free(&alone);
    buffer_free(&together);
}

static void streamed_bytes_do_not_depend_on_the_thread_count(void **state)
{
    (void)state;
    plane frames[FRAMES];
    make_frames(frames);
    paac_encode_options options = paac_encode_defaults();
    options.effort = PAAC_EFFORT_FAST;
    check_thread_counts(frames, FRAMES, options);
    free_frames(frames);
}

static void bytes_for_a_target_do_not_depend_on_the_thread_count(void **state)
{
    (void)state;
    plane frame = make_picture(PICTURE_SPARSE, 2100, 2000, 255, 1);
    paac_encode_options options = paac_encode_defaults();
    options.method = PAAC_METHOD_BINS;
    options.psnr = 20;
    check_thread_counts(&frame, 1, options);
    plane_free(&frame);
}

typedef struct watcher {
    uint64_t done;
    int calls_left;
} watcher;

static bool watch(void *context, uint64_t done, uint64_t total)
{
    watcher *seen = context;
    assert_true(done > seen->done && done <= total);
    seen->done = done;
    return --seen->calls_left > 0;
}

static void progress_rises_to_the_total_and_can_cancel(void **state)
{
    (void)state;
    plane frames[FRAMES];
    make_frames(frames);
    watcher seen;
    const paac_encode_options encoding = {
        .effort = PAAC_EFFORT_FAST, .threads = 2, .progress = watch, .progress_context = &seen};
    paac_decode_options decoding = paac_decode_defaults();
    decoding.threads = 2;
    decoding.progress = watch;
    decoding.progress_context = &seen;
    buffer file = {0};
    decoded_file result;

    seen = (watcher){.calls_left = 1};
    assert_int_equal(encode_frames(frames, 1, NULL, &encoding, &file, NULL), PAAC_ERROR_CANCELLED);
    file.size = 0;
    seen = (watcher){.calls_left = 100};
    assert_int_equal(encode_frames(frames, 1, NULL, &encoding, &file, NULL), PAAC_OK);
    assert_int_equal(seen.done, plane_pixels(&frames[0]));

    seen = (watcher){.calls_left = 1};
    assert_int_equal(decode_file(&file, &decoding, &result), PAAC_ERROR_CANCELLED);
    decoded_file_free(&result);
    seen = (watcher){.calls_left = 100};
    assert_int_equal(decode_file(&file, &decoding, &result), PAAC_OK);
    assert_int_equal(seen.done, plane_pixels(&frames[0]));
    decoded_file_free(&result);
    buffer_free(&file);
    free_frames(frames);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(streamed_bytes_do_not_depend_on_the_thread_count),
        cmocka_unit_test(bytes_for_a_target_do_not_depend_on_the_thread_count),
        cmocka_unit_test(progress_rises_to_the_total_and_can_cancel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
