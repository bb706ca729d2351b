#include "methods/wavelet/survey.h"

#include <stdlib.h>

#include "base/memory.h"
#include "methods/wavelet/tile_encoder.h"

enum {
    BIN_SHIFT = FLOAT_FRACTION_BITS - 2,
    OCTAVES_BELOW_ONE = 8,
    /* Neighbours are often alike, so they count in different copies of the histogram. */
    COPIES = 4
};

/* A coefficient of x steps takes about BITS_SCALE * log2(1 + (x / BITS_KNEE)^2) bits, and
 * leaves an error of ERROR_LIMIT * x^2 / (x^2 + ERROR_KNEE) squared steps. Fitted to the
 * training pictures. */
static const float BITS_SCALE = 0.5F;
static const float BITS_KNEE = 1.0F;
static const float ERROR_LIMIT = 0.4F;
static const float ERROR_KNEE = 0.4F;
/* The networks know only the smooth wavelet, so Haar's must look this much cheaper. */
static const double HAAR_HANDICAP = 1.15;

static void count_sizes(const grid *values, uint32_t sizes[SURVEY_BINS])
{
    uint32_t copies[COPIES][SURVEY_BINS] = {{0}};
    const int32_t first = (FLOAT_ONE_BITS >> BIN_SHIFT) - 4 * OCTAVES_BELOW_ONE;
    for (uint32_t y = 0; y < values->height; y++) {
        const float *row = grid_row(values, y);
        for (uint32_t x = 0; x < values->width; x++) {
            const int32_t bin = ((float_bits(row[x]) & INT32_MAX) >> BIN_SHIFT) - first;
            copies[x % COPIES][CLAMP(bin, 0, SURVEY_BINS - 1)]++;
        }
    }
    for (unsigned bin = 0; bin < SURVEY_BINS; bin++) {
        sizes[bin] = 0;
        for (unsigned copy = 0; copy < COPIES; copy++) {
            sizes[bin] += copies[copy][bin];
        }
    }
}

bool survey_tile(const plane *samples, survey *result)
{
    grid values;
    transform how = {.kernels = wavelet_kernels_for(cpu_detect()),
                     .line = allocate(samples->width, sizeof(float))};
    const bool ready =
        grids_allocate(&values, 1, samples->width, samples->height) && how.line != NULL;
    for (how.basis = 0; how.basis < BASIS_KINDS && ready; how.basis++) {
        analyse_samples(&how, samples, 1, &values);
        count_sizes(&values, result->sizes[how.basis]);
    }
    free(values.at);
    free(how.line);
    return ready;
}

estimate survey_estimate(const survey *seen, unsigned step_code)
{
    const double step = step_of_code(step_code);
    estimate by_basis[BASIS_KINDS] = {{BASIS_SMOOTH, 0, 0}, {BASIS_HAAR, 0, 0}};
    for (unsigned bin = 1; bin < SURVEY_BINS; bin++) {
        const float size =
            step_of_code(bin * SURVEY_BIN_CODES + SURVEY_BIN_CODES / 2) / 16 / (float)step;
        const float square = size * size;
        const double bits = BITS_SCALE * rough_log2(1 + square / (BITS_KNEE * BITS_KNEE));
        const double error = ERROR_LIMIT * square / (square + ERROR_KNEE);
        for (basis_kind basis = 0; basis < BASIS_KINDS; basis++) {
            by_basis[basis].bits += seen->sizes[basis][bin] * bits;
            by_basis[basis].squared_error += seen->sizes[basis][bin] * error * step * step;
        }
    }
    return by_basis[by_basis[BASIS_HAAR].bits * HAAR_HANDICAP < by_basis[BASIS_SMOOTH].bits];
}
