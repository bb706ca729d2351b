#include "entropy/mixer.h"

/* log2 n in parts of ODDS_ONE, with a parabola between powers of two. */
static int32_t logarithm(uint32_t n)
{
    const unsigned whole = bit_length(n) - 1;
    const uint32_t fraction = (n << 14 >> whole) - (1U << 14);
    return (int32_t)(whole * ODDS_ONE +
                     fraction * ((4U << 14) - fraction) / 3 / ((1U << 28) / ODDS_ONE));
}

/* 1 / (1 + 2^-z) in parts of PROBABILITY_ONE, for z >= 0, likewise. */
static uint32_t logistic(uint32_t z)
{
    const uint64_t one = 3 * (uint64_t)ODDS_ONE * ODDS_ONE;
    const uint64_t fraction = z % ODDS_ONE;
    const uint64_t power = (one + fraction * (fraction + 2 * (uint64_t)ODDS_ONE)) << z / ODDS_ONE;
    return (uint32_t)MIN(power * PROBABILITY_ONE / (one + power), PROBABILITY_ONE - 1);
}

void mixer_init(mixer *mix, bit_coder *coder)
{
    mix->coder = coder;
    for (uint32_t i = 0; i < CHANCE_STEPS; i++) {
        mix->log_odds[i] = (int16_t)(logarithm(2 * i + 1) - logarithm(2 * (CHANCE_STEPS - i) - 1));
    }
    for (uint32_t z = 0; z < ODDS_LIMIT; z++) {
        mix->chance[ODDS_LIMIT + z] = (uint16_t)logistic(z);
        mix->chance[ODDS_LIMIT - 1 - z] = (uint16_t)(PROBABILITY_ONE - logistic(z + 1));
    }
    for (uint32_t seen = 0; seen <= BELIEF_MEMORY; seen++) {
        mix->pace[seen] = (uint16_t)(65536 / (2 * seen + 3));
    }
}
