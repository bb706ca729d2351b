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

/* The bits that a coefficient takes and the error that it leaves, by its square in steps.
 * Fitted to the training pictures, whose totals they give to within about 9%. */
static float likely_bits(float square)
{
    return 0.9F * rough_log2(1 + square / 8) + 2.7F * square * square / (square * square + 1);
}

static float likely_error(float square)
{
    return 0.32F * square / (square + 0.2F);
}

/* The networks know only the smooth wavelet, so Haar's must look this much cheaper. */
static const double HAAR_WORTH_TRYING = 0.95;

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
    const float step = step_of_code(step_code);
    double bits[BASIS_KINDS] = {0};
    double errors[BASIS_KINDS] = {0};
    for (unsigned bin = 1; bin < SURVEY_BINS; bin++) {
        const float size = step_of_code(bin * SURVEY_BIN_CODES + SURVEY_BIN_CODES / 2) / 16 / step;
        const float square = MIN(size * size, 0x1p60F);
        for (basis_kind basis = 0; basis < BASIS_KINDS; basis++) {
            bits[basis] += (double)seen->sizes[basis][bin] * likely_bits(square);
            errors[basis] += (double)seen->sizes[basis][bin] * likely_error(square);
        }
    }
    const bool haar = errors[BASIS_HAAR] + BIT_COST * bits[BASIS_HAAR] <
                      HAAR_WORTH_TRYING * (errors[BASIS_SMOOTH] + BIT_COST * bits[BASIS_SMOOTH]);
    const basis_kind basis = haar ? BASIS_HAAR : BASIS_SMOOTH;
    return (estimate){haar, bits[basis], errors[basis] * step * step};
}
