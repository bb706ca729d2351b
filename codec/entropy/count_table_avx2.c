/* The kernels of count_table.c with AVX2.
 *
 * Decoding is bound by latency, since each symbol picks the row for the next. The two
 * divisions of range_point are taken off that path: offset / range is known a symbol
 * ahead, as the coders take turns, and its product with the row's total is nearly
 * always a point of the right share. range_take checks the guess exactly, and the
 * plain code redoes the few that miss, so rounding cannot change a result. */
#include <immintrin.h>

#include "base/hints.h"
#include "entropy/count_table.h"

/* Raises the eight entries that lie above `point`, and marks them. */
INLINE __m256i raise_above(uint32_t *entries, __m256i point)
{
    /* Unlike a plain load, this is not repeated by the compiler for each use. */
    const __m256i ends = _mm256_lddqu_si256((const __m256i *)entries);
    const __m256i above = _mm256_cmpgt_epi32(ends, point);
    _mm256_store_si256((__m256i *)entries, _mm256_sub_epi32(ends, above));
    return above;
}

INLINE uint32_t count_symbol_at(uint32_t *row, uint32_t stride, __m256i point)
{
    uint32_t symbol = stride;
    for (uint32_t i = 0; i < stride; i += COUNT_BLOCK) {
        uint32_t *block = row + i;
        /* The marks are only counted, so they may be merged in any order. */
        const __m256i low =
            _mm256_blend_epi16(raise_above(block, point), raise_above(block + 8, point), 0xAA);
        const __m256i high = _mm256_blend_epi16(raise_above(block + 16, point),
                                                raise_above(block + 24, point), 0xAA);
        const int raised = _mm256_movemask_epi8(_mm256_packs_epi16(low, high));
        symbol -= (uint32_t)_mm_popcnt_u32((unsigned)raised);
    }
    return symbol;
}

INLINE void encode_symbol(count_table *table, range_encoder *coder, const uint16_t *symbol)
{
    uint32_t *row = count_row(table);
    const share next = count_share(row, table->stride, *symbol);
    count_symbol_at(row, table->stride, _mm256_set1_epi32((int)next.start));
    range_encode(coder, next);
    count_advance(table, symbol);
}

INLINE void encode_symbols(count_table table, uint32_t stride, uint32_t k, const chain *source,
                           range_encoder *coders)
{
    table.stride = stride;
    table.k = k;
    range_encoder first = coders[k % 2];
    range_encoder second = coders[1 - k % 2];
    const uint16_t *symbol = source->symbols + k;
    const uint16_t *end = source->symbols + source->n;
    for (; end - symbol >= 2; symbol += 2) {
        encode_symbol(&table, &first, symbol);
        encode_symbol(&table, &second, symbol + 1);
    }
    if (symbol < end) {
        encode_symbol(&table, &first, symbol);
    }
    coders[k % 2] = first;
    coders[1 - k % 2] = second;
}

/* About total * offset / range in every lane, and below the total whatever the code. */
INLINE __m256i guess_point(const range_decoder *coder, const uint32_t *total)
{
    /* Halved, since only signed numbers convert in one step. */
    const double ratio =
        (double)(int64_t)(coder->offset >> 1) / (double)(int64_t)(coder->range >> 1);
    /* Adding 2^20 leaves the first 32 bits of the ratio as the low word of the double. */
    const __m256i fraction = _mm256_castpd_si256(_mm256_set1_pd(ratio + 0x1p20));
    const __m256i product =
        _mm256_mul_epu32(fraction, _mm256_castps_si256(_mm256_broadcast_ss((const float *)total)));
    return _mm256_shuffle_epi32(product, _MM_SHUFFLE(3, 3, 1, 1));
}

/* Takes back the count of a wrong guess and decodes the symbol exactly. The range comes
 * back as 0 if the code is not valid. The coder is passed in pieces, which keeps the
 * compiler from moving it out of the caller's registers. */
__attribute__((cold, noinline)) static range_decoder redo_symbol(uint64_t offset, uint64_t range,
                                                                 range_input *in, uint32_t *row,
                                                                 uint32_t stride, uint16_t *symbol)
{
    for (uint32_t i = *symbol; i < stride; i++) {
        row[i]--;
    }
    range_decoder coder = {offset, range, in};
    return count_decode_symbol(&coder, row, stride, symbol) ? coder : (range_decoder){0};
}

INLINE bool decode_symbol(count_table *table, range_decoder *coder, uint16_t *symbol)
{
    const uint32_t stride = table->stride;
    uint32_t *row = count_row(table);
    const uint32_t total = row[stride - 1];
    const uint32_t guess = count_symbol_at(row, stride, guess_point(coder, &row[stride - 1]));
    const share counted = count_share(row, stride, guess);
    *symbol = (uint16_t)guess;
    if (!range_take(coder, (share){counted.start, counted.size - 1, total})) {
        const range_decoder redone =
            redo_symbol(coder->offset, coder->range, coder->in, row, stride, symbol);
        if (redone.range == 0) {
            return false;
        }
        coder->offset = redone.offset;
        coder->range = redone.range;
    }
    count_advance(table, symbol);
    return true;
}

INLINE bool decode_symbols(count_table table, uint32_t stride, uint32_t k, range_decoder *coders,
                           const chain *result)
{
    table.stride = stride;
    table.k = k;
    range_decoder first = coders[k % 2];
    range_decoder second = coders[1 - k % 2];
    uint16_t *symbol = result->symbols + k;
    const uint16_t *end = result->symbols + result->n;
    for (; end - symbol >= 2; symbol += 2) {
        if (!decode_symbol(&table, &first, symbol) || !decode_symbol(&table, &second, symbol + 1)) {
            return false;
        }
    }
    coders[k % 2] = first;
    coders[1 - k % 2] = second;
    return symbol == end || count_decode_symbol(&coders[k % 2], count_row(&table), stride, symbol);
}

/* Constants unroll the loops for the models that photographs get. */
#define SPECIALISED(loop, table, ...)                                                              \
    ((table).k != 1                      ? loop(table, (table).stride, (table).k, __VA_ARGS__)     \
     : (table).stride == COUNT_BLOCK     ? loop(table, COUNT_BLOCK, 1, __VA_ARGS__)                \
     : (table).stride == 2 * COUNT_BLOCK ? loop(table, 2 * COUNT_BLOCK, 1, __VA_ARGS__)            \
                                         : loop(table, (table).stride, 1, __VA_ARGS__))

void count_encode_avx2(count_table table, const chain *source, range_encoder *coders)
{
    SPECIALISED(encode_symbols, table, source, coders);
}

bool count_decode_avx2(count_table table, range_decoder *coders, const chain *result)
{
    return SPECIALISED(decode_symbols, table, coders, result);
}
