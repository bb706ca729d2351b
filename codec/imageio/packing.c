#include "imageio/packing.h"

#include <inttypes.h>
#include <stdio.h>

shape_words describe_shape(const paac_shape *shape)
{
    shape_words words;
    (void)snprintf(words.text, sizeof words.text, "%" PRIu32 "x%" PRIu32 ", maxval %" PRIu32 "%s",
                   shape->width, shape->height, shape->maxval, shape->is_signed ? ", signed" : "");
    return words;
}

void reorder_bytes(void *samples, size_t count, bool big_endian)
{
    if (big_endian == (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)) {
        return;
    }
    uint16_t *words = samples;
    for (size_t i = 0; i < count; i++) {
        words[i] = (uint16_t)(words[i] << 8 | words[i] >> 8);
    }
}

void unpack_bits(const uint8_t *packed, unsigned bits, size_t count, void *samples)
{
    uint32_t pending = 0;
    unsigned held = 0;
    for (size_t i = 0; i < count; i++) {
        for (; held < bits; held += 8) {
            pending = pending << 8 | *packed++;
        }
        held -= bits;
        sample_set(samples, bits > 8 ? 2 : 1, i, pending >> held & ((1U << bits) - 1));
    }
}

void pack_bits(const void *samples, unsigned bits, size_t count, uint8_t *packed)
{
    uint32_t pending = 0;
    unsigned held = 0;
    for (size_t i = 0; i < count; i++) {
        pending = pending << bits | (sample_get(samples, bits > 8 ? 2 : 1, i) & ((1U << bits) - 1));
        for (held += bits; held >= 8; held -= 8) {
            *packed++ = (uint8_t)(pending >> (held - 8));
        }
    }
    if (held > 0) {
        *packed = (uint8_t)(pending << (8 - held));
    }
}

void flip_bits(void *samples, size_t sample_bytes, size_t count, unsigned mask)
{
    for (size_t i = 0; i < count; i++) {
        sample_set(samples, sample_bytes, i, sample_get(samples, sample_bytes, i) ^ mask);
    }
}
