/* The networks' shapes. The light ones are as large as decoding faster than OpenJPEG
 * allows with AVX2, and the full ones take about seven times as long. */
#include "methods/wavelet/model.h"

/* Taps at every `step`th column and row of a rectangle. A step of 0 ends a list. */
typedef struct tap_box {
    source_kind source;
    int8_t left;
    int8_t right;
    int8_t top;
    int8_t bottom;
    int8_t step;
} tap_box;

enum { BOXES_MAX = 11 };

typedef struct design {
    unsigned filters; /* this and `hidden` are multiples of 4 */
    unsigned hidden;
    unsigned depth;
    tap_box boxes[BOXES_MAX];
} design;

/* For each band and, in the full model, for restoring. The horizontal band is coded transposed. */
static const design designs[MODEL_SIZES][BAND_KINDS + 1] =
    {
        [MODEL_LIGHT] =
            {
                {8,
                 8,
                 1,
                 {{SOURCE_PICTURE, -1, 2, -1, 1, 1},
                  {SOURCE_OWN, -1, 1, -1, 0, 1},
                  {SOURCE_OWN, 0, 0, -2, -2, 1},
                  {SOURCE_OWN_SIZE, -1, 1, -1, 0, 1},
                  {SOURCE_OWN_ACTIVITY, 0, 0, -2, -2, 1},
                  {SOURCE_PARENT_ACTIVITY, 0, 0, 0, 0, 1}}},
                {8,
                 8,
                 1,
                 {{SOURCE_PICTURE, -1, 2, -1, 1, 1},
                  {SOURCE_OWN, -1, 1, -1, 0, 1},
                  {SOURCE_OWN, 0, 0, -2, -2, 1},
                  {SOURCE_HORIZONTAL, 0, 1, -1, 0, 1},
                  {SOURCE_OWN_SIZE, -1, 1, -1, 0, 1},
                  {SOURCE_OWN_ACTIVITY, 0, 0, -2, -2, 1},
                  {SOURCE_HORIZONTAL_ACTIVITY, 0, 0, 0, 0, 1}}},
                {8,
                 4,
                 1,
                 {{SOURCE_OWN, -1, 1, -1, 0, 1},
                  {SOURCE_HORIZONTAL, 0, 1, -1, 1, 1},
                  {SOURCE_VERTICAL, -1, 1, 0, 1, 1},
                  {SOURCE_OWN_SIZE, 0, 0, -1, -1, 1},
                  {SOURCE_OWN_SIZE, -1, 1, 0, 0, 1},
                  {SOURCE_OWN_ACTIVITY, -1, 1, -2, -2, 2},
                  {SOURCE_HORIZONTAL_ACTIVITY, 0, 0, 0, 0, 1},
                  {SOURCE_VERTICAL_ACTIVITY, 0, 0, 0, 0, 1}}},
            },
        [MODEL_FULL] =
            {
                {32,
                 32,
                 2,
                 {{SOURCE_PICTURE, -2, 3, -2, 2, 1},
                  {SOURCE_OWN, -3, 3, -3, 0, 1},
                  {SOURCE_OWN_SIZE, -2, 2, -2, 0, 1},
                  {SOURCE_OWN_ACTIVITY, -3, 3, -5, -2, 3},
                  {SOURCE_PARENT_ACTIVITY, 0, 0, 0, 1, 1}}},
                {32,
                 32,
                 2,
                 {{SOURCE_PICTURE, -1, 2, -2, 2, 1},
                  {SOURCE_OWN, -3, 3, -3, 0, 1},
                  {SOURCE_HORIZONTAL, -1, 2, -2, 1, 1},
                  {SOURCE_OWN_SIZE, -2, 2, -2, 0, 1},
                  {SOURCE_OWN_ACTIVITY, -3, 3, -5, -2, 3},
                  {SOURCE_HORIZONTAL_ACTIVITY, 0, 0, 0, 2, 2},
                  {SOURCE_PARENT_ACTIVITY, 0, 0, 0, 1, 1}}},
                {32,
                 32,
                 2,
                 {{SOURCE_PICTURE, -1, 2, -1, 2, 1},
                  {SOURCE_OWN, -2, 2, -2, 0, 1},
                  {SOURCE_HORIZONTAL, -1, 2, -1, 1, 1},
                  {SOURCE_VERTICAL, -1, 1, -1, 2, 1},
                  {SOURCE_OWN_SIZE, -2, 2, -2, 0, 1},
                  {SOURCE_OWN_ACTIVITY, -3, 3, -5, -2, 3},
                  {SOURCE_HORIZONTAL_ACTIVITY, 0, 0, 0, 2, 2},
                  {SOURCE_VERTICAL_ACTIVITY, 0, 0, 0, 2, 2},
                  {SOURCE_PARENT_ACTIVITY, 0, 0, 0, 0, 1}}},
                {64,
                 48,
                 2,
                 {{SOURCE_PICTURE, -3, 4, -3, 4, 1},
                  {SOURCE_HORIZONTAL_ACTIVITY, 0, 0, -1, 0, 1},
                  {SOURCE_VERTICAL_ACTIVITY, -1, 0, 0, 0, 1},
                  {SOURCE_DIAGONAL_ACTIVITY, 0, 0, 0, 0, 1}}},
            },
};

/* Whether a tap is decoded by the time that it is read, and says anything. */
static bool tap_is_useful(tap place, unsigned phase)
{
    if (place.source == SOURCE_OWN || place.source == SOURCE_OWN_SIZE) {
        return place.y < 0 || (phase == 1 && place.x % 2 != 0);
    }
    return place.source != SOURCE_PICTURE || place.x != 0 || place.y != 0;
}

static void add_taps(network *net, const tap_box *box, unsigned phase)
{
    for (int y = (int)box->top; y <= box->bottom; y += box->step) {
        for (int x = (int)box->left; x <= box->right; x += box->step) {
            const tap place = {box->source, x, y};
            if (tap_is_useful(place, phase)) {
                net->taps[net->tap_count++] = place;
                net->picture_taps += box->source == SOURCE_PICTURE;
                net->signed_taps += box->source < SOURCE_OWN_SIZE;
            }
        }
    }
}

static void add_layer(model *learned, network *net, layer part)
{
    part.weights = learned->numbers + learned->number_count;
    learned->number_count += layer_weight_count(&part);
    net->layers[net->layer_count++] = part;
}

static void add_layers(model *learned, network *net, const design *plan, bool restores)
{
    const unsigned filters = plan->filters;
    add_layer(learned, net,
              (layer){LAYER_FILTERS, 0, net->signed_units, net->input_units, filters, NULL});
    net->responses = net->input_units + filters;
    net->units = net->responses + filters;
    unsigned from = net->signed_units;
    unsigned inputs = net->responses - from;
    for (unsigned i = 0; i < plan->depth; i++) {
        add_layer(learned, net,
                  (layer){LAYER_HIDDEN, from, inputs, net->units, plan->hidden, NULL});
        from = net->units;
        inputs = plan->hidden;
        net->units += plan->hidden;
    }
    add_layer(learned, net, (layer){LAYER_GATES, from, inputs, net->units, filters, NULL});
    add_layer(learned, net, (layer){LAYER_VALUES, net->units, filters, 0, restores ? 4 : 1, NULL});
    net->units += filters;
    if (!restores) {
        add_layer(learned, net, (layer){LAYER_SPREAD, from, inputs, 1, 1, NULL});
    }
}

static void lay_out(model *learned, unsigned index)
{
    const design *plan = &designs[learned->size][index / PHASES];
    const bool restores = index == NETWORK_RESTORE;
    network *net = &learned->networks[index];
    *net = (network){0};
    for (const tap_box *box = plan->boxes; box->step != 0; box++) {
        add_taps(net, box, index % PHASES);
    }
    const unsigned size_taps = net->tap_count - net->signed_taps;
    net->signed_units = (unsigned)round_up(net->signed_taps, 2);
    net->input_units = net->signed_units + (unsigned)round_up(size_taps + EXTRA_INPUTS, 2);
    /* A low band's slopes are several times the size of the details that lie on them. */
    net->picture_gain = restores ? 1.0F : 0.25F;
    net->scale_floor = restores ? 0.5F : 0.25F;
    /* Skipping more costs the light model 0.01 dB, and the full one has time to spare. */
    net->quiet_scale = net->scale_floor * (learned->size == MODEL_LIGHT ? 1.625F : 1.0625F);
    net->signed_share = 0.5F / (float)net->signed_taps;
    net->size_share = 0.5F / (float)size_taps;
    add_layers(learned, net, plan, restores);
}

void model_init(model *learned, model_size size, const int16_t *numbers)
{
    const int16_t *trained = size == MODEL_FULL ? wavelet_full_numbers : wavelet_light_numbers;
    learned->size = size;
    learned->numbers = numbers != NULL ? numbers : trained;
    learned->number_count = NUMBERS_WEIGHTS;
    learned->network_count = size == MODEL_FULL ? NETWORKS : NETWORK_RESTORE;
    for (unsigned index = 0; index < learned->network_count; index++) {
        lay_out(learned, index);
    }
}
