/* Every trial really encodes every tile, so what is reported is what was made. The survey's
 * curve, moved to pass through the last trial, gives the next step, and two or three trials
 * usually land just inside the target. Size and error are not quite monotonic in the step,
 * least of all in a small picture, so once the bracket has closed the search draws nearby
 * steps and weights for bits until one lands. The best trial that meets the target is kept. */
#include "methods/wavelet/search.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/workers.h"
#include "methods/wavelet/survey.h"
#include "methods/wavelet/tile_encoder.h"

/* The fraction of the budget that may be left unspent. Of bytes, 1% is worth about 0.06 dB;
 * of squared error, 0.043 dB. Short of PROMISED, the search goes on for much longer. */
static const double SLACK[] = {
    [PAAC_EFFORT_FAST] = 0.009, [PAAC_EFFORT_DEFAULT] = 0.005, [PAAC_EFFORT_BEST] = 0.002};
static const double PROMISED_BYTES = 0.009;
static const double PROMISED_ERROR = 0.022;

enum {
    TRIALS_USUAL = 3,
    TRIALS_FOR_SLACK = 4,
    /* A picture of this many pixels may have TRIALS_MIN trials, and a smaller one more. */
    PATIENCE_PIXELS = 1 << 18,
    TRIALS_MIN = 24,
    TRIALS_MAX = 600
};

typedef struct trial {
    int32_t code;
    double spent; /* bytes or squared error, whichever has the budget */
    double other; /* and the other of the two */
} trial;

typedef struct search {
    const frame_task *task;
    bool by_size;
    double budget;
    survey *surveys;
    basis_kind *bases;
    coded_tile *coded; /* the current trial's */
    tile_request request;
    size_t first_tile; /* of those being encoded */
    unsigned trials;
    trial last;
    trial kept; /* what task->coded holds */
    /* The nearest trials on each side of the target, or a code out of range. */
    trial finer;
    trial coarser;
    uint64_t draws;
} search;

static paac_status survey_one(void *context, size_t index, paac_error *error)
{
    const search *state = context;
    const plane samples = plane_view(&state->task->frame, state->task->regions[index]);
    return survey_tile(&samples, &state->surveys[index]) ? PAAC_OK : FAIL_MEMORY(error);
}

static paac_status encode_one(void *context, size_t offset, paac_error *error)
{
    const search *state = context;
    const size_t index = state->first_tile + offset;
    const plane samples = plane_view(&state->task->frame, state->task->regions[index]);
    tile_request request = state->request;
    request.basis = state->bases[index];
    return encode_wavelet_tile(&samples, &request, &state->coded[index]) ? PAAC_OK
                                                                         : FAIL_MEMORY(error);
}

static double estimate_spent(const search *state, int32_t code)
{
    double total = 0;
    for (size_t i = 0; i < state->task->count; i++) {
        const estimate guess = survey_estimate(&state->surveys[i], (unsigned)code);
        total += state->by_size ? guess.bits / 8 : guess.squared_error;
    }
    return total;
}

/* Whether a step that spends this much should be coarser to spend `goal`. */
static bool too_fine(const search *state, double spent, double goal)
{
    return state->by_size ? spent > goal : spent < goal;
}

/* The code at which the survey expects `goal` to be spent. */
static int32_t estimate_code(const search *state, double goal)
{
    int32_t code = 0;
    for (int32_t bit = (STEP_CODE_MAX + 1) / 2; bit > 0; bit /= 2) {
        code += too_fine(state, estimate_spent(state, code + bit), goal) ? bit : 0;
    }
    return code;
}

/* Progress is that of TRIALS_USUAL trials, the last of which never quite ends. */
static paac_status tell_progress(const search *state, paac_error *error)
{
    const double trials = state->trials + (double)state->first_tile / (double)state->task->count;
    const double early = MIN(trials, TRIALS_USUAL - 1);
    const double late = trials - early;
    return frame_task_progress(state->task, (early + late / (1 + late)) / TRIALS_USUAL, error);
}

static paac_status encode_all(search *state, paac_error *error)
{
    const frame_task *task = state->task;
    /* Progress is reported between batches, which are long enough to keep the threads busy. */
    const size_t batch = 4 * (size_t)workers_thread_count(task->options->threads) - 3;
    for (state->first_tile = 0; state->first_tile < task->count; state->first_tile += batch) {
        TRY(tell_progress(state, error));
        TRY(parallel_for(task->options->threads, MIN(batch, task->count - state->first_tile),
                         encode_one, state, error));
    }
    return PAAC_OK;
}

static double unspent(const search *state, const trial *result)
{
    return state->budget - result->spent;
}

static bool lands(const search *state, const trial *result, double slack)
{
    return unspent(state, result) >= 0 && unspent(state, result) <= slack * state->budget;
}

static double promised_slack(const search *state)
{
    return state->by_size ? PROMISED_BYTES : PROMISED_ERROR;
}

static bool is_better(const search *state, const trial *a, const trial *b)
{
    if (unspent(state, a) < 0 || unspent(state, b) < 0) {
        return a->spent < b->spent;
    }
    const bool a_lands = lands(state, a, promised_slack(state));
    if (a_lands != lands(state, b, promised_slack(state))) {
        return a_lands;
    }
    return a->other < b->other || (a->other == b->other && a->spent < b->spent);
}

static paac_status run_trial(search *state, int32_t code, paac_error *error)
{
    const frame_task *task = state->task;
    state->request.step_code = (unsigned)code;
    TRY(encode_all(state, error));
    double bytes = 0;
    double squared_error = 0;
    for (size_t i = 0; i < task->count; i++) {
        bytes += (double)state->coded[i].bytes.size;
        squared_error += state->coded[i].loss.squared_error;
    }
    state->last =
        state->by_size ? (trial){code, bytes, squared_error} : (trial){code, squared_error, bytes};
    if (state->trials++ == 0 || is_better(state, &state->last, &state->kept)) {
        state->kept = state->last;
        for (size_t i = 0; i < task->count; i++) {
            const coded_tile held = task->coded[i];
            task->coded[i] = state->coded[i];
            state->coded[i] = held;
        }
    }
    return PAAC_OK;
}

static bool bracketed(const search *state)
{
    return state->finer.code >= 0 && state->coarser.code <= STEP_CODE_MAX;
}

/* The next code strictly inside the bracket. */
static int32_t aim(const search *state, double goal)
{
    const trial *finer = &state->finer;
    const trial *coarser = &state->coarser;
    double code;
    if (bracketed(state)) {
        const float from = rough_log2((float)(finer->spent + 1));
        const float to = rough_log2((float)(coarser->spent + 1));
        double part = from != to ? (rough_log2((float)(goal + 1)) - from) / (to - from) : 0.5;
        /* Interpolation crawls along a bent curve, so later every other trial bisects. */
        part = state->trials > TRIALS_FOR_SLACK && state->trials % 2 != 0 ? 0.5 : part;
        code = finer->code + part * (coarser->code - finer->code) + 0.5;
    } else {
        const trial *last = &state->last;
        const double ratio = (estimate_spent(state, last->code) + 1) / (last->spent + 1);
        const int32_t move = abs(estimate_code(state, goal * ratio) - last->code);
        /* Where the survey is no guide, the moves grow until they pass the target. */
        const int32_t least = state->trials > 2 ? 1 << MIN(2 * state->trials, 16) : 1;
        const int32_t most = STEP_CODES_AN_OCTAVE << MIN(state->trials - 1, 5);
        code = last->code + (finer->code >= 0 ? 1 : -1) * CLAMP(move, least, most);
    }
    return (int32_t)CLAMP(code, finer->code + 1, coarser->code - 1);
}

/* The next of a fixed sequence of numbers in -1..1. */
static double draw(search *state)
{
    state->draws += UINT64_C(0x9E3779B97F4A7C15);
    const uint64_t mixed = (state->draws ^ state->draws >> 29) * UINT64_C(0xBF58476D1CE4E5B9);
    return (double)(mixed >> 11) * 0x1p-52 - 1;
}

/* A setting near the closed bracket, and further from it as trials go by. */
static int32_t scatter(search *state)
{
    const double width = (double)state->trials * state->trials / (TRIALS_MIN * TRIALS_MIN) / 32;
    const double reach = MIN(width, 1) * draw(state);
    const double thrift = 1 + MIN(8 * width, 0.9) * draw(state);
    state->request.thrift = (float)thrift;
    const double code = state->coarser.code + reach * STEP_CODES_AN_OCTAVE;
    return (int32_t)CLAMP(code, 0, STEP_CODE_MAX);
}

static bool finished(const search *state, double slack)
{
    const uint64_t patience =
        TRIALS_MIN * (uint64_t)PATIENCE_PIXELS / plane_pixels(&state->task->frame);
    const bool exact =
        state->by_size && unspent(state, &state->kept) >= 0 && state->kept.other == 0;
    const bool out_of_range = state->coarser.code == 0 || state->finer.code == STEP_CODE_MAX;
    return lands(state, &state->kept,
                 state->trials < TRIALS_FOR_SLACK ? slack : promised_slack(state)) ||
           exact || out_of_range ||
           (state->trials >= CLAMP(patience, TRIALS_MIN, TRIALS_MAX) &&
            (unspent(state, &state->kept) >= 0 || bracketed(state)));
}

static paac_status run_search(search *state, paac_error *error)
{
    const frame_task *task = state->task;
    TRY(parallel_for(task->options->threads, task->count, survey_one, state, error));
    const double slack = SLACK[task->options->effort] * (state->by_size ? 1 : 2);
    const double goal = state->budget * (1 - slack / 2);
    int32_t code = estimate_code(state, goal);
    for (size_t i = 0; i < task->count; i++) {
        state->bases[i] = survey_estimate(&state->surveys[i], (unsigned)code).basis;
    }
    for (;;) {
        const bool closed = state->coarser.code - state->finer.code == 1;
        TRY(run_trial(state, code, error));
        if (!closed) {
            const bool over = unspent(state, &state->last) < 0;
            *(over == state->by_size ? &state->finer : &state->coarser) = state->last;
        }
        if (finished(state, slack)) {
            return frame_task_progress(task, 1, error);
        }
        code = state->coarser.code - state->finer.code == 1 ? scatter(state) : aim(state, goal);
    }
}

paac_status search_frame(const frame_task *task, paac_error *error)
{
    const bool by_size = task->options->bpp > 0;
    search state = {
        .task = task,
        .by_size = by_size,
        .budget = by_size ? (double)task->max_bytes : task->max_squared_error,
        .surveys = allocate(task->count, sizeof(survey)),
        .bases = allocate(task->count, sizeof(basis_kind)),
        .coded = allocate_zeroed(task->count, sizeof(coded_tile)),
        .request = {.size = task->options->effort == PAAC_EFFORT_BEST ? MODEL_FULL : MODEL_LIGHT,
                    .thrift = 1},
        .finer = {.code = -1},
        .coarser = {.code = STEP_CODE_MAX + 1}};
    const bool ready = state.surveys != NULL && state.bases != NULL && state.coded != NULL;
    const paac_status status = ready ? run_search(&state, error) : FAIL_MEMORY(error);
    for (size_t i = 0; state.coded != NULL && i < task->count; i++) {
        buffer_free(&state.coded[i].bytes);
    }
    free(state.surveys);
    free(state.bases);
    free(state.coded);
    return status;
}
