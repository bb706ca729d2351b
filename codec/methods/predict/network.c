#include "methods/predict/network.h"

#include "base/memory.h"

network *network_new(bool large)
{
    network *net = allocate_zeroed(1, sizeof *net);
    if (net == NULL) {
        return NULL;
    }
    const network_shape shape = large ? LARGE_NETWORK : SMALL_ECHO_NETWORK;
    const int16_t *stored = large ? large_starting_weights : small_starting_weights;
    for (int index = 0; index < LAYERS; index++) {
        const layer at = layer_of(shape, index);
        for (int unit = 0; unit < at.units; unit++) {
            for (int source = 0; source < at.sources; source++) {
                net->weights[weight_index(at, unit, source)] = (float)*stored++ / WEIGHT_ONE;
            }
        }
    }
    /* Found by a search over photographs and scans; halving or doubling one costs 0.1%. */
    net->pace = large ? (learning_pace){3e-4F, 1e-3F, 2500} : (learning_pace){7e-4F, 4e-3F, 400};
    return net;
}
