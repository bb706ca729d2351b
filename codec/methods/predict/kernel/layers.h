/* A network's arithmetic for all the lanes at once: forwards, backwards and the update. */
#ifndef PAAC_PREDICT_KERNEL_LAYERS_H
#define PAAC_PREDICT_KERNEL_LAYERS_H

#include "base/integer.h"
#include "entropy/lane_steps.h"
#include "methods/predict/kernel/product.h"
#include "methods/predict/network.h"

typedef struct activations {
    _Alignas(64) float value[MAX_UNITS][LANES];
    float blame[MAX_UNITS][LANES];   /* the gradient of the code length, in nats */
    float by_lane[LANES][MAX_UNITS]; /* the values again, transposed */
    float gradient[MAX_WEIGHTS];
} activations;

INLINE void forward_layer(const network *net, layer at, product_ending ending, activations *units)
{
    multiply((product){.rows = at.units,
                       .columns = LANES,
                       .depth = at.sources,
                       .a = net->weights + at.first_weight,
                       .a_row = at.stride,
                       .a_step = 1,
                       .b = units->value[at.first_source],
                       .b_step = LANES,
                       .c = units->value[at.first_unit],
                       .c_row = LANES,
                       .ending = ending});
}

/* From the inputs in `units` to its outputs. */
INLINE void network_forward(const network *net, network_shape shape, activations *units)
{
    forward_layer(net, layer_of(shape, 0), RECTIFY, units);
    forward_layer(net, layer_of(shape, 1), RECTIFY, units);
    forward_layer(net, layer_of(shape, OUTPUT_LAYER), STORE, units);
}

/* Takes a layer's blame to the units that it reads, from `first` on. */
INLINE void pass_blame(const network *net, layer at, int first, product_ending ending,
                       activations *units)
{
    multiply((product){.rows = at.units > 0 ? at.first_unit - first : 0,
                       .columns = LANES,
                       .depth = at.units,
                       .a = net->weights + weight_index(at, 0, first - at.first_source),
                       .a_row = 1,
                       .a_step = at.stride,
                       .b = units->blame[at.first_unit],
                       .b_step = LANES,
                       .c = units->blame[first],
                       .c_row = LANES,
                       .ending = ending});
}

/* A unit that was off is not to blame. */
INLINE void excuse_silent_units(layer at, activations *units)
{
    for (int unit = at.first_unit; unit < at.first_unit + at.units; unit++) {
        EACH_VECTOR (lane) {
            const vmask on = vless(vsplat(0), vload(units->value[unit] + lane));
            vstore(units->blame[unit] + lane, vkeep(on, vload(units->blame[unit] + lane)));
        }
    }
}

INLINE void transpose_values(activations *units, int count)
{
    ROLLED
    for (int unit = 0; unit < count; unit += VECTOR_WIDTH) {
        EACH_VECTOR (lane) {
            vint square[VECTOR_WIDTH];
            UNROLLED
            for (int i = 0; i < VECTOR_WIDTH; i++) {
                square[i] = (vint)vload(units->value[unit + i] + lane);
            }
            vtranspose(square);
            UNROLLED
            for (int i = 0; i < VECTOR_WIDTH; i++) {
                vstore(units->by_lane[lane + i] + unit, (vfloat)square[i]);
            }
        }
    }
}

/* The padding gets a gradient too, but its weights are never read. */
INLINE void sum_gradient(layer at, activations *units)
{
    multiply((product){.rows = at.units,
                       .columns = at.stride,
                       .depth = LANES,
                       .a = units->blame[at.first_unit],
                       .a_row = LANES,
                       .a_step = 1,
                       .b = units->by_lane[0] + at.first_source,
                       .b_step = MAX_UNITS,
                       .c = units->gradient + at.first_weight,
                       .c_row = at.stride,
                       .ending = STORE});
}

/* RMSprop; momentum did worse. The mean square is a plain mean until it has 1 / SLOWEST_FADE
 * terms, so it needs no correction at the start. */
static const float SLOWEST_FADE = 0.001F;
static const float LEAST_POWER = 0.001F;

INLINE void update_weights(network *net, int count, const float *gradient)
{
    const float rate = net->pace.final + net->pace.extra / (1 + net->lessons / net->pace.patience);
    net->lessons += 1;
    const vfloat fade = vsplat(MAX(1 / net->lessons, SLOWEST_FADE));
    for (int i = 0; i < count; i += VECTOR_WIDTH) {
        const vfloat slope = vload(gradient + i);
        const vfloat last = vload(net->power + i);
        const vfloat power = vfma(fade, vfma(slope, slope, vsplat(LEAST_POWER)) - last, last);
        vstore(net->power + i, power);
        /* Halving a float's bits halves its exponent: this is 1 / sqrt to within 4%. */
        const vfloat inverse_root = (vfloat)(0x5f376430 - ((vint)power >> 1));
        vstore(net->weights + i, vfma(slope * -rate, inverse_root, vload(net->weights + i)));
    }
}

/* From the outputs' blame in `units` to better weights. */
INLINE void network_learn(network *net, network_shape shape, activations *units)
{
    const layer first = layer_of(shape, 0);
    const layer second = layer_of(shape, 1);
    const layer last = layer_of(shape, OUTPUT_LAYER);
    pass_blame(net, last, first.first_unit, STORE, units);
    excuse_silent_units(second, units);
    pass_blame(net, second, first.first_unit, ADD, units);
    excuse_silent_units(first, units);
    transpose_values(units, last.first_unit);
    sum_gradient(first, units);
    sum_gradient(second, units);
    sum_gradient(last, units);
    update_weights(net, network_weights(shape), units->gradient);
}

#endif
