/* The encoder builds the decoder's pyramid, beside one of true values, and makes each choice
 * by what it really costs. */
#include "methods/wavelet/tile_encoder.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

/* Emptying a band is a jump in the size that costs the search many trials, so it is kept for bands
 * of at most this share of the bits before them, or this many bits. Larger ones gain little. */
static const double EMPTY_SHARE = 0.004;
enum { EMPTY_BITS = 64 };

typedef struct tile_encoder {
    const plane *samples;
    float step;
    pyramid *tile;
    tile_header header;
    index_model before_band;
} tile_encoder;

static void import_samples(const wavelet_kernels *kernels, const plane *samples, float factor,
                           const grid *to)
{
    for (uint32_t y = 0; y < samples->height; y++) {
        kernels->from_samples(grid_row(to, y), plane_row(samples, y),
                              sample_offset(samples->maxval), factor, samples->width);
    }
}

void analyse_samples(const transform *how, const plane *samples, float factor, const grid *to)
{
    import_samples(how->kernels, samples, factor, to);
    for (unsigned level = 0; level < level_count(to->width, to->height); level++) {
        analyse_level(how, to, level);
    }
}

static double grid_dot(const wavelet_kernels *kernels, const grid *a, const grid *b)
{
    double total = 0;
    for (uint32_t y = 0; y < a->height; y++) {
        total += kernels->dot(grid_row(a, y), grid_row(b, y), a->width);
    }
    return total;
}

/* One way to code a band, and what it came to. */
typedef struct band_trial {
    unsigned level;
    band_kind kind;
    range_mark start;
    band_loss loss;
    double bits;
    double cost; /* squared error and bits together */
} band_trial;

/* Codes the band in `mode`, in place of any earlier attempt. */
static bool try_mode(tile_encoder *encoder, band_trial *trial, band_mode mode, bool first)
{
    index_coder *indices = &encoder->tile->indices;
    if (first) {
        trial->start = range_mark_at(&indices->encoder);
        encoder->before_band = indices->adaptive;
    } else {
        index_coder_rewind(indices, &encoder->before_band, &trial->start);
    }
    encoder->header.levels[trial->level].modes[trial->kind] = mode;
    trial->loss = (band_loss){0};
    const bool done = code_band(encoder->tile, trial->level, trial->kind, mode, &trial->loss);
    trial->bits = range_bits_since(&indices->encoder, &trial->start);
    trial->cost = trial->loss.squared_error + BIT_COST * trial->bits;
    return done;
}

static bool encode_band(tile_encoder *encoder, unsigned level, band_kind kind)
{
    const pyramid *tile = encoder->tile;
    const bool chosen = level_has_choices(tile->values.width, tile->values.height, level);
    const bool predicts = chosen && encoder->header.basis == BASIS_SMOOTH;
    band_trial trial = {.level = level, .kind = kind};
    if (!try_mode(encoder, &trial, predicts ? BAND_PREDICTED : BAND_PLAIN, true)) {
        return false;
    }
    const grid targets = grid_band(&tile->targets, level, kind);
    const double energy = grid_dot(tile->how.kernels, &targets, &targets);
    const bool slight = trial.bits <= EMPTY_BITS + EMPTY_SHARE * 8 * (double)trial.start.size;
    if (chosen && slight && energy <= trial.cost) {
        return try_mode(encoder, &trial, BAND_EMPTY, false);
    }
    /* Doing without predictions is worth a try only where they added energy. */
    if (predicts && trial.loss.unpredicted > energy) {
        const double predicted_cost = trial.cost;
        return try_mode(encoder, &trial, BAND_PLAIN, false) &&
               (trial.cost <= predicted_cost || try_mode(encoder, &trial, BAND_PREDICTED, false));
    }
    return true;
}

/* Restores with the strength that leaves the least squared error. */
static bool choose_strength(tile_encoder *encoder, unsigned level)
{
    const pyramid *tile = encoder->tile;
    const wavelet_kernels *kernels = tile->how.kernels;
    const grid values = grid_level(&tile->values, level);
    const grid targets = grid_level(&tile->targets, level);
    const grid corrections = grid_level(&tile->corrections, level);
    grid_clear(&corrections);
    if (!restore_level(tile, level, 1, &corrections)) {
        return false;
    }
    double along = 0;
    double energy = 0;
    for (uint32_t y = 0; y < values.height; y++) {
        const float *row = grid_row(&corrections, y);
        kernels->scale(tile->how.line, grid_row(&targets, y), 1, values.width);
        kernels->add_scaled(tile->how.line, grid_row(&values, y), -1, values.width);
        along += kernels->dot(tile->how.line, row, values.width);
        energy += kernels->dot(row, row, values.width);
    }
    const double best = energy > 0 ? STRENGTH_ONE * along / energy + 0.5 : 0;
    const unsigned strength = (unsigned)CLAMP(best, 0, STRENGTH_MAX);
    encoder->header.levels[level].strength = strength;
    for (uint32_t y = 0; y < values.height && strength > 0; y++) {
        kernels->add_scaled(grid_row(&values, y), grid_row(&corrections, y),
                            (float)strength / STRENGTH_ONE, values.width);
    }
    return true;
}

static bool encode_levels(tile_encoder *encoder)
{
    pyramid *tile = encoder->tile;
    const uint32_t width = tile->values.width;
    const uint32_t height = tile->values.height;
    encoder->header.top = (int64_t)floorf(tile->targets.at[0] + 0.5F);
    tile->values.at[0] = (float)encoder->header.top;
    for (unsigned level = level_count(width, height); level-- > 0;) {
        for (band_kind kind = 0; kind < BAND_KINDS; kind++) {
            if (!encode_band(encoder, level, kind)) {
                return false;
            }
        }
        synthesise_level(&tile->how, &tile->values, level);
        if (level > 0) {
            synthesise_level(&tile->how, &tile->targets, level);
        } else {
            import_samples(tile->how.kernels, encoder->samples, 1 / encoder->step, &tile->targets);
        }
        if (level_has_choices(width, height, level) && encoder->header.size == MODEL_FULL &&
            !choose_strength(encoder, level)) {
            return false;
        }
    }
    return true;
}

/* From a bit a pixel up the error is noise, and Haar's is blocks: neither shows a seam. */
static bool encode_seams(tile_encoder *encoder, unsigned inner_edges)
{
    const uint64_t bits = 8 * (uint64_t)encoder->tile->indices.encoder.out->size;
    const bool smooth =
        encoder->header.basis == BASIS_SMOOTH && bits < plane_pixels(encoder->samples);
    encoder->header.seams = smooth ? inner_edges : 0;
    return code_seams(encoder->tile, encoder->header.seams, true);
}

static bool measure_loss(const tile_encoder *encoder, distortion *loss)
{
    const plane *samples = encoder->samples;
    plane decoded;
    if (!plane_allocate(&decoded, samples->width, samples->height, samples->maxval)) {
        return false;
    }
    pyramid_export(encoder->tile, encoder->step, &decoded);
    *loss = plane_distortion(samples, &decoded);
    plane_free(&decoded);
    return true;
}

static bool encode_with(tile_encoder *encoder, const tile_request *request, coded_tile *coded)
{
    pyramid *tile = encoder->tile;
    const plane *samples = encoder->samples;
    buffer stream = {0};
    tile->watcher = request->watcher;
    analyse_samples(&tile->how, samples, 1 / encoder->step, &tile->targets);
    index_coder_begin_encoding(&tile->indices, &tile->learned, BIT_COST * (1 + request->thrift),
                               request->index_limit - 1, &stream);
    const bool done = encode_levels(encoder) && encode_seams(encoder, request->inner_edges) &&
                      measure_loss(encoder, &coded->loss);
    range_encoder_finish(tile->indices.encoder);
    coded->bytes.size = 0;
    payload_write(&encoder->header, samples->width, samples->height, &stream, &coded->bytes);
    const bool failed = stream.failed || coded->bytes.failed;
    buffer_free(&stream);
    return done && !failed;
}

bool encode_wavelet_tile(const plane *samples, const tile_request *request, coded_tile *coded,
                         uint32_t *indices)
{
    tile_encoder encoder = {.samples = samples,
                            .step = step_of_code(request->step_code),
                            .header = {.size = request->size,
                                       .basis = request->basis,
                                       .step_code = request->step_code}};
    encoder.tile =
        pyramid_create(&encoder.header, request->numbers, samples->width, samples->height, true);
    const bool done = encoder.tile != NULL && encode_with(&encoder, request, coded);
    if (done && indices != NULL) {
        *indices = request->index_limit - 1 - encoder.tile->indices.adaptive.allowance;
    }
    pyramid_free(encoder.tile);
    return done;
}
