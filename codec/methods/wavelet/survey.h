/* A quick look at a tile, which tells the search where to begin and what to try:
 * the histogram of its coefficients' sizes, from which bits and error at any step follow. */
#ifndef PAAC_WAVELET_SURVEY_H
#define PAAC_WAVELET_SURVEY_H

#include "base/plane.h"
#include "methods/wavelet/header.h"

/* Bin b holds the sizes around the step whose code is b * SURVEY_BIN_CODES, a sixteenth
 * as large. */
enum { SURVEY_BIN_CODES = STEP_CODES_AN_OCTAVE / 4, SURVEY_BINS = 144 };

typedef struct survey {
    uint32_t sizes[BASIS_KINDS][SURVEY_BINS];
} survey;

typedef struct estimate {
    bool favours_haar; /* and then the rest is for that wavelet */
    double bits;
    double squared_error;
} estimate;

/* Returns false if memory ran out. */
bool survey_tile(const plane *samples, survey *result);

estimate survey_estimate(const survey *seen, unsigned step_code);

#endif
