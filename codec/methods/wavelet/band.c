/* Coding a band, row by row, each row's even columns before its odd ones. Nothing in such a
 * half row depends on anything else in it, so the network runs on whole vectors and the
 * trellis sees fixed distributions. The band of horizontal edges is transposed, so that in
 * both edge bands the rows already coded lie along the edges. */
#include <math.h>
#include <stdlib.h>

#include "methods/wavelet/pyramid.h"
#include "methods/wavelet/window.h"

typedef struct band_coder {
    pyramid *tile;
    unsigned level;
    band_kind kind;
    band_mode mode;
    band_loss *loss;
    window view;
} band_coder;

static grid oriented(const band_coder *band, grid samples)
{
    return band->kind == BAND_HORIZONTAL ? grid_transposed(samples) : samples;
}

static bool open_sources(band_coder *band)
{
    const pyramid *tile = band->tile;
    source_rows *sources = band->view.sources;
    sources[SOURCE_PICTURE].whole.samples =
        oriented(band, grid_level(&tile->values, band->level + 1));
    for (band_kind earlier = 0; earlier < band->kind; earlier++) {
        sources[SOURCE_HORIZONTAL + earlier].whole.samples =
            grid_band(&tile->values, band->level, earlier);
        sources[SOURCE_HORIZONTAL_ACTIVITY + earlier].whole.samples =
            grid_band(&tile->activity, band->level, earlier);
    }
    sources[SOURCE_PARENT_ACTIVITY] = (source_rows){
        .whole.samples = oriented(band, grid_band(&tile->activity, band->level + 1, band->kind)),
        .coarse = true};
    const grid values = oriented(band, grid_band(&tile->values, band->level, band->kind));
    sources[SOURCE_OWN].whole.samples = values;
    sources[SOURCE_OWN_ACTIVITY].whole.samples =
        oriented(band, grid_band(&tile->activity, band->level, band->kind));
    if (band->loss != NULL) {
        band->view.targets.samples =
            oriented(band, grid_band(&tile->targets, band->level, band->kind));
    }
    band->view.kernels = tile->how.kernels;
    band->view.width = values.width;
    band->view.height = values.height;
    return window_open(&band->view, &tile->learned.networks[band->kind * PHASES + 1]);
}

static void encode_and_report(band_coder *band, lesson *run, run_values results)
{
    pyramid *tile = band->tile;
    run_indices chosen;
    band->loss->squared_error += encode_run(&tile->indices, tile->how.kernels, run->ahead,
                                            run->targets[0], results, &chosen);
    band->loss->unpredicted += tile->how.kernels->dot(chosen.errors, chosen.errors, results.count);
    if (tile->watcher != NULL) {
        run->sizes = results.sizes;
        run->chosen = &chosen;
        tile->watcher->see(tile->watcher->context, run);
    }
}

static void code_run(band_coder *band, uint32_t y, unsigned phase, size_t first, size_t count)
{
    pyramid *tile = band->tile;
    const window *view = &band->view;
    const unsigned index = band->kind * PHASES + phase;
    const network *net = &tile->learned.networks[index];
    tap_rows rows;
    run_outputs outputs;
    run_forecast ahead;
    rows.level = tile->finest + band->level;
    window_taps(view, net, y, phase, first, &rows);
    view->kernels->evaluate(net, &rows, count, &outputs);
    view->kernels->forecast(&outputs, band->mode == BAND_PREDICTED ? 1 : 0, count, &ahead);
    const run_values results = {window_half(view, SOURCE_OWN, y, phase) + first,
                                window_half(view, SOURCE_OWN_SIZE, y, phase) + first, count};
    if (band->loss == NULL) {
        decode_run(&tile->indices, &ahead, results);
        return;
    }
    lesson run = {.network = index, .rows = &rows, .count = count, .ahead = &ahead};
    run.targets[0] = view->target_halves[phase] + first;
    encode_and_report(band, &run, results);
}

/* Needs the sizes of the row below. */
static void store_activity(const band_coder *band, uint32_t y)
{
    const window *view = &band->view;
    for (unsigned parity = 0; parity < PHASES; parity++) {
        const float *same[3];
        const float *other[3];
        for (int64_t i = 0; i < 3; i++) {
            same[i] = window_half(view, SOURCE_OWN_SIZE, y + i - 1, parity);
            other[i] = window_half(view, SOURCE_OWN_SIZE, y + i - 1, 1 - parity) - (1 - parity);
        }
        view->kernels->blur(window_half(view, SOURCE_OWN_ACTIVITY, y, parity), same, other,
                            (view->width + 1 - parity) / 2);
    }
    window_store(view, SOURCE_OWN_ACTIVITY, y);
}

static void code_row(band_coder *band, uint32_t y)
{
    window *view = &band->view;
    window_advance(view, y);
    for (unsigned phase = 0; phase < PHASES; phase++) {
        const size_t count = (view->width + 1 - phase) / 2;
        for (size_t first = 0; first < count; first += RUN_MAX) {
            code_run(band, y, phase, first, MIN(count - first, RUN_MAX));
        }
    }
    window_store(view, SOURCE_OWN, y);
    if (y > 0) {
        store_activity(band, y - 1);
    }
}

bool code_band(pyramid *tile, unsigned level, band_kind kind, band_mode mode, band_loss *loss)
{
    const grid values = grid_band(&tile->values, level, kind);
    const grid activity = grid_band(&tile->activity, level, kind);
    if (mode == BAND_EMPTY || values.at == NULL) {
        grid_clear(&values);
        grid_clear(&activity);
        return true;
    }
    band_coder band = {.tile = tile, .level = level, .kind = kind, .mode = mode, .loss = loss};
    if (!open_sources(&band)) {
        return false;
    }
    for (uint32_t y = 0; y < band.view.height; y++) {
        code_row(&band, y);
    }
    store_activity(&band, band.view.height - 1);
    free(band.view.memory);
    return true;
}
