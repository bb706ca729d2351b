#include "support/reference_lengths.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* How often the state before `t` comes before places k..end-1, and how often with the
 * same symbol after it. */
static void count_alike(const chain *source, size_t t, size_t end, double *state, double *both)
{
    const uint16_t *symbols = source->symbols;
    *state = 0;
    *both = 0;
    for (size_t other = source->k; other < end; other++) {
        if (memcmp(symbols + other - source->k, symbols + t - source->k,
                   source->k * sizeof *symbols) == 0) {
            *state += 1;
            *both += symbols[other] == symbols[t];
        }
    }
}

paac_lengths reference_lengths(const chain *source)
{
    const double m = source->m;
    const double n = (double)source->n;
    double ml = fmin(source->k, n) * log2(m);
    double exact = ml;
    double seen = 0;
    for (size_t t = source->k; t < source->n && m > 1; t++) {
        double state = 0;
        double both = 0;
        count_alike(source, t, t, &state, &both);
        exact -= log2((both + 1) / (state + m));
        seen += both == 0;
        count_alike(source, t, source->n, &state, &both);
        ml -= log2(both / state);
    }
    const double parameters = (m - 1) * pow(m, source->k);
    return (paac_lengths){.ml_bits = ml,
                          .bic_bits = ml + parameters / 2 * log2(n),
                          .observed_bits = ml + seen / 2 * log2(n),
                          .exact_bits = exact,
                          .alpha = m > 1 ? n / parameters : INFINITY};
}

chain wandering_chain(size_t n, uint32_t m, uint32_t k, uint64_t seed)
{
    const chain made = {calloc(n, sizeof *made.symbols), n, m, k};
    assert_non_null(made.symbols);
    uint32_t symbol = 0;
    for (size_t t = 0; t < n; t++) {
        const bool jumps = random_below(&seed, 16) == 0;
        symbol = (symbol + m - 1 + random_below(&seed, jumps ? m : 3)) % m;
        made.symbols[t] = (uint16_t)symbol;
    }
    return made;
}

void check_near(double value, double expected, double tolerance, const char *file, int line)
{
    if (value != expected && !(fabs(value - expected) <= tolerance)) {
        print_error("%.17g is not within %g of %.17g\n", value, tolerance, expected);
        _fail(file, line);
    }
}
