/* Fixed-length fields of up to 32 bits, packed from the low bit of each byte up.
 * Both sides move eight bytes at a time, so that no branch depends on the data. */
#ifndef PAAC_ENTROPY_RAW_BITS_H
#define PAAC_ENTROPY_RAW_BITS_H

#include <string.h>

#include "base/bytes.h"

/* The writer touches this many bytes beyond those that it fills. */
enum { BIT_WRITER_SLACK = 8 };

static inline uint64_t little_endian(uint64_t word)
{
    return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? word : __builtin_bswap64(word);
}

typedef struct bit_writer {
    uint8_t *next; /* the first byte that is not full */
    uint64_t bits; /* what it holds */
    unsigned count;
} bit_writer;

static inline void bits_put(bit_writer *out, uint32_t value, unsigned length)
{
    out->bits |= (uint64_t)value << out->count;
    out->count += length;
    const uint64_t word = little_endian(out->bits);
    memcpy(out->next, &word, sizeof word);
    out->next += out->count / 8;
    out->bits >>= out->count & ~7U;
    out->count %= 8;
}

/* Bits past the end are zeros. */
typedef struct bit_reader {
    const uint8_t *data;
    size_t size;
    uint64_t position; /* in bits */
} bit_reader;

static inline uint32_t bits_get(bit_reader *in, unsigned length)
{
    const uint64_t byte = in->position / 8;
    uint64_t word = 0;
    if (byte + sizeof word <= in->size) {
        memcpy(&word, in->data + byte, sizeof word);
        word = little_endian(word);
    } else {
        for (uint64_t i = in->size; i > byte; i--) {
            word = word << 8 | in->data[i - 1];
        }
    }
    word >>= in->position % 8;
    in->position += length;
    return (uint32_t)(word & ((UINT64_C(1) << length) - 1));
}

#endif
