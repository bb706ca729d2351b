#include "entropy/bit_coder.h"

#include "base/integer.h"

bit_coder bit_encoder(buffer *out)
{
    return (bit_coder){.out = out, .start = out->size, .range = UINT32_MAX};
}

bit_coder bit_decoder(cursor in)
{
    bit_coder coder = {.in = in, .range = UINT32_MAX};
    for (int i = 0; i < 4; i++) {
        coder.low = coder.low << 8 | cursor_u8(&coder.in);
    }
    return coder;
}

void bit_coder_shift(bit_coder *coder)
{
    buffer *out = coder->out;
    coder->range <<= 8;
    if (out == NULL) {
        coder->low = (uint32_t)(coder->low << 8) | cursor_u8(&coder->in);
        return;
    }
    bool carry = coder->low >> 32 != 0;
    for (size_t i = out->size; carry && i > coder->start; i--) {
        carry = ++out->data[i - 1] == 0;
    }
    buffer_put_u8(out, (unsigned)(coder->low >> 24));
    coder->low = (uint32_t)(coder->low << 8);
}

void bit_encoder_finish(bit_coder *coder)
{
    /* The range is at least 2^24, so it holds a number with one byte that is not zero. */
    coder->low = round_up(coder->low, 1U << 24);
    bit_coder_shift(coder);
    buffer *out = coder->out;
    while (out->size > coder->start && out->data[out->size - 1] == 0) {
        out->size--;
    }
}

uint32_t code_raw_bits(bit_coder *coder, unsigned count, uint32_t value)
{
    uint32_t result = 0;
    while (count-- > 0) {
        result = result << 1 | code_bit(coder, PROBABILITY_ONE / 2, value >> count & 1);
    }
    return result;
}

bool code_adaptive_bit(bit_coder *coder, bit_model *model, bool bit)
{
    /* The Krichevsky-Trofimov estimate, with both counts halved when one is full. */
    uint8_t *counts = model->counts;
    const uint32_t probability =
        (2U * counts[1] + 1) * PROBABILITY_ONE / (2U * counts[0] + 2U * counts[1] + 2);
    bit = code_bit(coder, probability, bit);
    if (++counts[bit] == UINT8_MAX) {
        counts[0] /= 2;
        counts[1] /= 2;
    }
    return bit;
}

uint32_t code_number(bit_coder *coder, number_model *model, uint32_t value)
{
    unsigned length = 0;
    while (length < NUMBER_BITS &&
           code_adaptive_bit(coder, &model->longer[length], bit_length(value) > length)) {
        length++;
    }
    if (length == 0) {
        return 0;
    }
    uint32_t result = 1;
    unsigned left = length - 1;
    for (; left > 0 && result < 1U << NUMBER_MODELLED_BITS; left--) {
        bit_model *next = &model->place[length][result];
        result = result << 1 | code_adaptive_bit(coder, next, value >> (left - 1) & 1);
    }
    return result << left | code_raw_bits(coder, left, value);
}
