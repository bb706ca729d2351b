#include <math.h>

#include "entropy/lane_steps.h"
#include "support/testing.h"

enum { STEPS = 3000 };

/* Intervals of every size from one count to the whole range, often at its very top, which is
 * what makes long carries. Returns their information. */
static double draw_intervals(const lane_coder *coder, uint64_t *seed, lane_intervals *symbols)
{
    double information = 0;
    for (int lane = 0; lane < LANES; lane++) {
        const uint32_t range = (uint32_t)coder->range[lane];
        const uint32_t size = 1 + (random_below(seed, range) >> random_below(seed, 32));
        const uint32_t slack = random_below(seed, 2) ? 0 : random_below(seed, range - size + 1);
        symbols->start[lane] = (int32_t)(range - size - slack);
        symbols->end[lane] = (int32_t)(range - slack);
        information += log2((double)range / size);
    }
    return information;
}

static void each_code_lies_in_its_interval_and_costs_its_information(void **state)
{
    (void)state;
    lane_coder coder;
    lane_intervals symbols;
    assert_true(lane_encoder_init(&coder, (size_t)STEPS * LANES, STEPS));
    uint64_t seed = 1;
    double information = 0;
    for (int step = 0; step < STEPS; step++) {
        information += draw_intervals(&coder, &seed, &symbols);
        lanes_encode(&coder, &symbols);
    }
    lanes_resolve(&coder);
    buffer out = {0};
    lane_encoder_write(&coder, &out);
    lane_coder_free(&coder);
    assert_in_range(out.size, information / 8, information / 8 + 4 * LANES);

    assert_true(lane_decoder_init(&coder, (cursor){out.data, out.size, false}));
    seed = 1;
    for (int step = 0; step < STEPS; step++) {
        assert_false(lane_decoder_finished(&coder));
        draw_intervals(&coder, &seed, &symbols);
        for (int lane = 0; lane < LANES; lane++) {
            assert_in_range(coder.low[lane], symbols.start[lane], symbols.end[lane] - 1);
        }
        lanes_decode(&coder, &symbols);
    }
    assert_true(lane_decoder_finished(&coder));
    lane_coder_free(&coder);
    buffer_free(&out);
}

static void a_stream_too_short_for_the_lanes_is_overrun_at_once(void **state)
{
    (void)state;
    const uint8_t zeros[4 * LANES] = {0};
    lane_coder coder;
    assert_true(lane_decoder_init(&coder, (cursor){zeros, sizeof zeros - 2, false}));
    assert_true(lane_decoder_overrun(&coder));
    lane_coder_free(&coder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_code_lies_in_its_interval_and_costs_its_information),
        cmocka_unit_test(a_stream_too_short_for_the_lanes_is_overrun_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
