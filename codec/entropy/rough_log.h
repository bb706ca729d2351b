/* Logarithms and powers for code lengths that steer an encoder. They use only IEEE
 * arithmetic, so unlike libm's they are the same everywhere, and they vectorise. */
#ifndef PAAC_ENTROPY_ROUGH_LOG_H
#define PAAC_ENTROPY_ROUGH_LOG_H

#include <stdint.h>
#include <string.h>

enum { FLOAT_FRACTION_BITS = 23, FLOAT_ONE_BITS = 127 << FLOAT_FRACTION_BITS };

static inline int32_t float_bits(float value)
{
    int32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline float float_of_bits(int32_t bits)
{
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* Within 0.0002 for a positive normal number. A float's bits are a logarithm that is
 * straight between powers of two; the polynomial is the bow that this leaves out. */
static inline float rough_log2(float value)
{
    const int32_t bits = float_bits(value) - FLOAT_ONE_BITS;
    const float unit = 1.0F / (1 << FLOAT_FRACTION_BITS);
    const float f = (float)(bits & ((1 << FLOAT_FRACTION_BITS) - 1)) * unit;
    return (float)bits * unit + f * (1 - f) * (0.43807F + f * (-0.23669F + f * 0.08031F));
}

#endif
