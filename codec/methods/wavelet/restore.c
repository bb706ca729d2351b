/* Restoring a picture: a network looks at the samples around each 2 x 2 of them, and at how
 * much was coded there, and says what quantisation probably took away. It removes ringing
 * and sharpens edges, and the next level's predictions gain from that too. */
#include <stdlib.h>

#include "methods/wavelet/pyramid.h"
#include "methods/wavelet/window.h"

/* Shows the watcher what a run lacks, where all its samples exist. */
static void report(const pyramid *tile, const tap_rows *rows, uint32_t y, size_t first,
                   size_t columns)
{
    const grid values = grid_level(&tile->values, rows->level);
    const grid targets = grid_level(&tile->targets, rows->level);
    if (y + 1 == values.height) {
        return;
    }
    float errors[OUTPUTS_MAX][RUN_MAX];
    lesson run = {.network = NETWORK_RESTORE, .rows = rows, .count = columns / 2};
    for (unsigned output = 0; output < OUTPUTS_MAX; output++) {
        const float *wanted = grid_row(&targets, y + output / 2) + 2 * first + output % 2;
        const float *got = grid_row(&values, y + output / 2) + 2 * first + output % 2;
        for (size_t i = 0; i < run.count; i++) {
            errors[output][i] = wanted[2 * i] - got[2 * i];
        }
        run.targets[output] = errors[output];
    }
    tile->watcher->see(tile->watcher->context, &run);
}

static void restore_rows(const pyramid *tile, const window *view, unsigned level, uint32_t y,
                         float strength, const grid *to)
{
    const network *net = &tile->learned.networks[NETWORK_RESTORE];
    for (size_t first = 0; 2 * first < view->width; first += RUN_MAX) {
        const size_t columns = MIN(view->width - 2 * first, 2 * (size_t)RUN_MAX);
        tap_rows rows;
        run_outputs outputs;
        rows.level = tile->finest + level;
        window_taps(view, net, y, 0, first, &rows);
        view->kernels->evaluate(net, &rows, (columns + 1) / 2, &outputs);
        for (size_t row = 0; row < 2 && y + row < view->height; row++) {
            view->kernels->correct(grid_row(to, y + (uint32_t)row) + 2 * first,
                                   outputs.sums[2 * row], outputs.sums[2 * row + 1], strength,
                                   columns);
        }
        if (tile->watcher != NULL) {
            report(tile, &rows, y, first, columns);
        }
    }
}

bool restore_level(const pyramid *tile, unsigned level, float strength, const grid *to)
{
    window view = {.kernels = tile->how.kernels, .width = to->width, .height = to->height};
    view.sources[SOURCE_PICTURE].whole.samples = grid_level(&tile->values, level);
    for (band_kind kind = 0; kind < BAND_KINDS; kind++) {
        view.sources[SOURCE_HORIZONTAL_ACTIVITY + kind] =
            (source_rows){.whole.samples = grid_band(&tile->activity, level, kind), .coarse = true};
    }
    if (!window_open(&view, &tile->learned.networks[NETWORK_RESTORE])) {
        return false;
    }
    for (uint32_t y = 0; y < view.height; y += 2) {
        window_advance(&view, y);
        restore_rows(tile, &view, level, y, strength, to);
    }
    free(view.memory);
    return true;
}
