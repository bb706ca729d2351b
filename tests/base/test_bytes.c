#include <stdlib.h>

#include "base/bytes.h"
#include "base/memory.h"
#include "support/testing.h"

static void integers_have_the_documented_bytes(void **state)
{
    (void)state;
    buffer out = {0};
    buffer_put_u32(&out, 0x04030201);
    buffer_put_varint(&out, 127);
    buffer_put_varint(&out, 300);
    const uint8_t expected[] = {1, 2, 3, 4, 127, 0xac, 0x02};
    assert_int_equal(out.size, sizeof expected);
    assert_memory_equal(out.data, expected, sizeof expected);
    buffer_free(&out);
}

static void varints_come_back_at_every_length(void **state)
{
    (void)state;
    for (unsigned shift = 0; shift < 64; shift++) {
        buffer out = {0};
        buffer_put_varint(&out, UINT64_MAX >> shift);
        cursor in = {out.data, out.size, false};
        assert_int_equal(cursor_varint(&in, UINT64_MAX), UINT64_MAX >> shift);
        assert_true(in.size == 0 && !in.failed);
        buffer_free(&out);
    }
}

static void bad_varints_fail(void **state)
{
    (void)state;
    const uint8_t bytes[] = {255, 255, 255, 255, 255, 255, 255, 255, 255, 2};
    cursor too_wide = {bytes, sizeof bytes, false};
    cursor cut_short = {bytes, 3, false};
    cursor over_limit = {bytes + 9, 1, false};
    cursor_varint(&too_wide, UINT64_MAX);
    cursor_varint(&cut_short, UINT64_MAX);
    cursor_varint(&over_limit, 1);
    assert_true(too_wide.failed && cut_short.failed && over_limit.failed);
}

static void sizes_that_overflow_are_refused(void **state)
{
    (void)state;
    void *memory = allocate(UINT64_C(1) << 62, 8);
    assert_null(memory);
    free(memory);
    buffer out = {0};
    assert_null(buffer_reserve(&out, SIZE_MAX));
    assert_true(out.failed);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(integers_have_the_documented_bytes),
        cmocka_unit_test(varints_come_back_at_every_length),
        cmocka_unit_test(bad_varints_fail),
        cmocka_unit_test(sizes_that_overflow_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
