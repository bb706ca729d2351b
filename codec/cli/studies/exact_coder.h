/* Arithmetic coding as §2.2 states it, in exact fractions and with every step kept. */
#ifndef PAAC_CLI_STUDIES_EXACT_CODER_H
#define PAAC_CLI_STUDIES_EXACT_CODER_H

#include "base/bytes.h"
#include "cli/studies/fractions.h"

/* The fractions lengthen with each step, so a trace grows with the square of this. */
enum { TRACE_MAX_SYMBOLS = 2000 };

typedef struct exact_step {
    size_t symbol;
    mpq_t probability;
    mpq_t low; /* the interval after the symbol */
    mpq_t high;
    /* While the interval lies in one half of [0, 1), that half's bit is emitted and the
     * half is doubled. This is the interval after all such rescalings so far. */
    mpq_t scaled_low;
    mpq_t scaled_high;
    size_t rescalings; /* so far */
} exact_step;

typedef struct exact_coder {
    const distribution *alphabet;
    bool adaptive; /* k-PAAC, and not the alphabet's own probabilities */
    size_t k;
    exact_step *steps; /* step 0 is the start, and step t follows symbol t */
    size_t length;
    buffer emitted; /* of '0' and '1' */
} exact_coder;

exact_coder exact_coder_start(const distribution *alphabet, bool adaptive, size_t k);
void exact_coder_free(exact_coder *coder);

static inline const exact_step *last_step(const exact_coder *coder)
{
    return &coder->steps[coder->length];
}

/* Narrows the interval to the symbol's part. The length must be below TRACE_MAX_SYMBOLS. */
void exact_encode(exact_coder *coder, size_t symbol);

/* The symbol whose part holds `tag`, which lies in the interval. */
size_t exact_symbol_at(const exact_coder *coder, const mpq_t tag);

/* The largest fraction of ceil(-log width) bits in the interval. Free it. */
char *exact_code(const exact_coder *coder);

void exact_midpoint(const exact_coder *coder, mpq_t tag);

#endif
