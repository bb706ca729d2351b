/* A forecast is a mixture of logistic densities, F(x) = 1 / (1 + 2^((mean - x) / scale)).
 *
 * 2^z stands for a curve that is cheaper and exact on every CPU: 2^floor(z) times a
 * parabola through (0, 1) and (1, 2), chosen so that the slope has no jumps. It is within
 * 0.4% of the real thing, has an exact inverse, and never decreases, even after rounding.
 * That last is what lets the coder use F with no table and no check. */
#ifndef PAAC_PREDICT_KERNEL_DENSITY_H
#define PAAC_PREDICT_KERNEL_DENSITY_H

#include "entropy/lane_steps.h"
#include "methods/predict/network.h"

enum { MANTISSA_BITS = 23, MANTISSA = (1 << MANTISSA_BITS) - 1, FLOAT_ONE = 127 << MANTISSA_BITS };

static const float FIXED_ONE = 1 << MANTISSA_BITS;

/* Exponents are cut off here, where F is 0 or 1 to any coder and nothing overflows. */
static const float MAX_EXPONENT = 30;

/* What a forecast is made of. An echo is a point mass on a neighbour's position. */
typedef struct mixture {
    int components;
    int echoes;
} mixture;

INLINE bool is_one_logistic(mixture kind)
{
    return kind.components == 1 && kind.echoes == 0;
}

typedef struct forecast {
    _Alignas(64) float mean[MAX_COMPONENTS][LANES];
    float scale[MAX_COMPONENTS][LANES];
    float slope[MAX_COMPONENTS][LANES];  /* 2^MANTISSA_BITS / scale */
    float weight[MAX_COMPONENTS][LANES]; /* if there are several */
    float echo_position[MAX_ECHOES][LANES];
    float echo_weight[MAX_ECHOES][LANES]; /* a third of it */
    float centre[LANES];                  /* the mean of the components */
} forecast;

/* 3 * 2^z + addend, with z given in units of 2^-MANTISSA_BITS. */
INLINE vfloat thrice_power_plus(vfloat fixed, float addend)
{
    const float limit = MAX_EXPONENT * FIXED_ONE;
    const vint bits = vtruncate(vclamp(fixed, -limit, limit)) + FLOAT_ONE;
    const vfloat fraction = (vfloat)((bits & MANTISSA) | FLOAT_ONE);
    return vfma((vfloat)(bits & ~MANTISSA), vfma(fraction, fraction, vsplat(2)), vsplat(addend));
}

INLINE vfloat power_of_two(vfloat z)
{
    return thrice_power_plus(z * FIXED_ONE, 0) * (1.0F / 3);
}

/* The inverse of power_of_two. It is finite whatever it is given. */
INLINE vfloat logarithm(vfloat x)
{
    const vfloat mantissa = (vfloat)(((vint)x & MANTISSA) | FLOAT_ONE);
    return vfloat_of(((vint)x >> MANTISSA_BITS) - 128) +
           vsqrt(vfma(mantissa, vsplat(3), vsplat(-2)));
}

/* Within 0.09 of log2 x, for x > 0. */
INLINE vfloat rough_logarithm(vfloat x)
{
    return vfloat_of((vint)x - FLOAT_ONE) * (1 / FIXED_ONE);
}

INLINE void forecast_set(forecast *next, int component, int lane, vfloat mean, vfloat scale)
{
    vstore(next->mean[component] + lane, mean);
    vstore(next->scale[component] + lane, scale);
    vstore(next->slope[component] + lane, FIXED_ONE / scale);
}

/* 3 / F(x) for one component. */
INLINE vfloat thrice_denominator(const forecast *next, int k, int lane, vfloat x)
{
    return thrice_power_plus((vload(next->mean[k] + lane) - x) * vload(next->slope[k] + lane), 3);
}

/* F(x) * thrice_total / 3, rounded down. */
INLINE vint mass_below(const forecast *next, mixture kind, int lane, vfloat x, vfloat thrice_total)
{
    if (is_one_logistic(kind)) {
        return vtruncate(thrice_total / thrice_denominator(next, 0, lane, x));
    }
    /* Two sums, so that each addition waits for half as many. */
    vfloat sums[2] = {vsplat(0), vsplat(0)};
    UNROLLED
    for (int i = 0; i < kind.echoes; i++) {
        sums[i % 2] += vkeep(vless(vload(next->echo_position[i] + lane), x),
                             vload(next->echo_weight[i] + lane));
    }
    vfloat sum = sums[0] + sums[1];
    UNROLLED
    for (int k = 0; k < kind.components; k++) {
        sum += vload(next->weight[k] + lane) / thrice_denominator(next, k, lane, x);
    }
    return vtruncate(sum * thrice_total);
}

/* Where the first component's mass_below passes `mass`, but for rounding. */
INLINE vfloat place_of_mass(const forecast *next, int lane, vint mass, vfloat total)
{
    const vfloat below = vfloat_of(mass + 1);
    const vfloat z = logarithm((total - below) / below);
    return vfma(-z, vload(next->scale[0] + lane), vload(next->mean[0] + lane));
}

#endif
