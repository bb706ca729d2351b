#include "methods/wavelet/trellis.h"

/* Coefficients between looks at the counts. Looking more often gains nothing. */
enum { REFRESH_INTERVAL = 4096 };

/* Fills in the two branches of a context's quantiser, whose indices lie on either side of
 * the error. In the repeating lines, and where low bits are raw, the two cost the same bits. */
static void price_context(index_coder *coder, size_t context)
{
    const unsigned quantiser = context % 2;
    float costs[BRANCH_LINES / 2 + 2];
    float points[BRANCH_LINES / 2 + 2];
    for (uint32_t index = 0; index < COUNT_OF(costs); index++) {
        const uint32_t value = MIN(index, (BRANCH_LINES - BRANCHES) / 2);
        const float bits = context / 2 < DIRECT_CLASSES
                               ? token_counts_cost(&coder->adaptive.contexts[context], value)
                               : 0;
        costs[index] = coder->bit_cost * (bits + (index > 0 ? 1.0F : 0.0F));
        points[index] =
            index > 0 ? (float)(2 * index - quantiser) - coder->pulls[context][index] : 0;
    }
    for (unsigned whole = 0; whole < BRANCH_LINES; whole++) {
        branch_line *line = &coder->costs[context / 2 * BRANCH_LINES + whole];
        const unsigned lower = (whole + quantiser) / 2;
        for (unsigned index = lower; index <= lower + 1; index++) {
            const float offset = (float)whole - points[index];
            line->base[2 * quantiser + index % 2] = offset * offset + costs[index];
            line->slope[2 * quantiser + index % 2] = 2 * offset;
        }
    }
}

static void price_all(index_coder *coder)
{
    for (size_t context = 0; context < CONTEXTS; context++) {
        price_context(coder, context);
    }
}

static void begin(index_coder *coder, const model *learned)
{
    coder->adaptive.state = 0;
    coder->adaptive.since_refresh = 0;
    for (size_t context = 0; context < CONTEXTS; context++) {
        token_counts_begin(&coder->adaptive.contexts[context], learned->numbers + context * TOKENS);
        const int16_t *pulls = learned->numbers + NUMBERS_PULLS + context * PULLS;
        float *by_token = coder->pulls[context];
        by_token[0] = 0;
        for (unsigned token = 1; token < TOKENS; token++) {
            by_token[token] = (float)pulls[MIN(token, PULLS) - 1] / (1 << PULL_BITS);
        }
    }
}

void index_coder_begin_decoding(index_coder *coder, const model *learned, cursor bytes)
{
    begin(coder, learned);
    coder->input = (range_input){bytes.data, bytes.size, 0};
    coder->decoder = range_decoder_on(&coder->input);
}

void index_coder_begin_encoding(index_coder *coder, const model *learned, float bit_cost,
                                uint32_t allowance, buffer *out)
{
    begin(coder, learned);
    coder->encoder = range_encoder_on(out);
    coder->bit_cost = bit_cost;
    coder->adaptive.allowance = allowance;
    price_all(coder);
}

void index_coder_rewind(index_coder *coder, const index_model *adaptive, const range_mark *mark)
{
    coder->adaptive = *adaptive;
    range_rewind(&coder->encoder, mark);
    price_all(coder);
}

static void end_run(index_coder *coder, size_t count, bool encoding)
{
    coder->adaptive.since_refresh += count;
    if (coder->adaptive.since_refresh < REFRESH_INTERVAL) {
        return;
    }
    coder->adaptive.since_refresh = 0;
    for (size_t context = 0; context < CONTEXTS; context++) {
        if (token_counts_refresh(&coder->adaptive.contexts[context]) && encoding) {
            price_context(coder, context);
        }
    }
}

/* How far from its mean an index other than 0 puts a coefficient. */
static inline float size_of(uint32_t index, unsigned quantiser, float pull)
{
    return (float)(2 * (int64_t)index - quantiser) - pull;
}

static inline float with_sign(float size, unsigned negative)
{
    return float_of_bits(float_bits(size) ^ (int32_t)(negative << 31));
}

static void start_from_means(run_values run, const run_forecast *ahead)
{
    memcpy(run.values, ahead->mean, run.count * sizeof(float));
    memset(run.sizes, 0, run.count * sizeof(float));
}

void decode_run(index_coder *coder, const run_forecast *ahead, run_values run)
{
    range_decoder decoder = coder->decoder;
    unsigned state = coder->adaptive.state;
    unsigned quantiser = state & 1;
    start_from_means(run, ahead);
    for (size_t i = 0; i < run.count; i++) {
        const size_t context = (size_t)ahead->context[i] + quantiser;
        token_counts *counts = &coder->adaptive.contexts[context];
        unsigned token = 0;
        uint32_t index = 0;
        if (token_decode_zero(&decoder, counts->starts)) {
            counts->counts[0] += TOKEN_WEIGHT;
        } else {
            token = token_decode_other(&decoder, counts->starts);
            counts->counts[token] += TOKEN_WEIGHT;
            index = token_get_value(&decoder, token);
        }
        if (__builtin_expect(context / 2 >= DIRECT_CLASSES, 0)) {
            const unsigned shift = (unsigned)ahead->shift[i];
            index = index << shift | token_decode_raw(&decoder, shift);
        }
        if (index != 0) {
            run.sizes[i] = size_of(index, quantiser, coder->pulls[context][token]);
            run.values[i] += with_sign(run.sizes[i], token_decode_bit(&decoder));
        }
        /* The next quantiser is known before this index is, which shortens the wait. */
        quantiser = trellis_next(state, 0) & 1;
        state = trellis_next(state, index & 1);
    }
    coder->decoder = decoder;
    coder->adaptive.state = state;
    end_run(coder, run.count, false);
}

/* Takes the run's indices from the allowance, and gives the state after it. */
static unsigned spend_allowance(index_model *adaptive, size_t count, unsigned end,
                                run_indices *chosen)
{
    uint32_t wanted = 0;
    for (size_t i = 0; i < count; i++) {
        wanted += chosen->index[i] != 0;
    }
    if (wanted <= adaptive->allowance) {
        adaptive->allowance -= wanted;
        return end;
    }
    unsigned state = adaptive->state;
    for (size_t i = 0; i < count; i++) {
        chosen->index[i] = adaptive->allowance > 0 ? chosen->index[i] : 0;
        chosen->quantiser[i] = state & 1;
        adaptive->allowance -= chosen->index[i] != 0;
        state = trellis_next(state, chosen->index[i] & 1);
    }
    return state;
}

double encode_run(index_coder *coder, const wavelet_kernels *kernels, const run_forecast *ahead,
                  const float *targets, run_values run, run_indices *chosen)
{
    const size_t padded = round_up(run.count, BLOCK);
    memcpy(chosen->errors, targets, padded * sizeof(float));
    kernels->add_scaled(chosen->errors, ahead->mean, -1, padded);
    const unsigned end =
        kernels->quantise(coder->costs, ahead->context, run.count, coder->adaptive.state, chosen);
    coder->adaptive.state = spend_allowance(&coder->adaptive, run.count, end, chosen);
    start_from_means(run, ahead);
    range_encoder encoder = coder->encoder;
    for (size_t i = 0; i < run.count; i++) {
        const unsigned quantiser = chosen->quantiser[i];
        const unsigned context = (unsigned)ahead->context[i] + quantiser;
        const unsigned shift = (unsigned)ahead->shift[i];
        const uint32_t index = chosen->index[i];
        if ((index | shift) == 0) {
            token_put_value(&encoder, &coder->adaptive.contexts[context], 0);
            continue;
        }
        const unsigned token =
            token_put_value(&encoder, &coder->adaptive.contexts[context], index >> shift);
        if (shift > 0) {
            token_encode_raw(&encoder, index & ((1U << shift) - 1), shift);
        }
        if (index != 0) {
            const unsigned negative = chosen->errors[i] < 0;
            token_encode_raw(&encoder, negative, 1);
            run.sizes[i] = size_of(index, quantiser, coder->pulls[context][token]);
            run.values[i] += with_sign(run.sizes[i], negative);
        }
    }
    coder->encoder = encoder;
    end_run(coder, run.count, true);
    float misses[RUN_MAX];
    memcpy(misses, targets, run.count * sizeof(float));
    kernels->add_scaled(misses, run.values, -1, run.count);
    return kernels->dot(misses, misses, run.count);
}
