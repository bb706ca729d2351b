/* The counts of k-PAAC as a table with a row for each state: the quick way, for
 * small models.
 *
 * Entry i of a row is where symbol i's share ends, and the padding repeats the total.
 * The entries above any point of a share are then exactly those that the symbol
 * raises, so one pass of comparisons both finds a symbol and counts it. */
#ifndef PAAC_ENTROPY_COUNT_TABLE_H
#define PAAC_ENTROPY_COUNT_TABLE_H

#include "entropy/chain_coder.h"

/* Rows are padded to a multiple of this: four AVX2 vectors, which pack into one mask. */
enum { COUNT_BLOCK = 32 };

bool count_table_suits(const chain *model);

/* These code the symbols from the k-th on. They fail with PAAC_ERROR_MEMORY or
 * PAAC_ERROR_DAMAGED. */
paac_status count_table_encode(const chain *source, range_encoder *coders);
paac_status count_table_decode(range_decoder *coders, const chain *result);

/* The rest is for the kernels. */

/* A state's number has its k symbols as digits in base m, the oldest first. */
typedef struct count_table {
    uint32_t *rows;
    uint32_t stride;
    uint32_t m;
    uint32_t k;
    uint32_t oldest_weight; /* m^(k-1) */
    uint32_t state;
} count_table;

static inline uint32_t *count_row(const count_table *table)
{
    return table->rows + (size_t)table->state * table->stride;
}

/* Moves to the state that ends with the symbol at `newest`. */
static inline void count_advance(count_table *table, const uint16_t *newest)
{
    if (table->k == 1) {
        table->state = *newest;
    } else if (table->k > 1) {
        const uint32_t oldest = *(newest - table->k);
        table->state = (table->state - oldest * table->oldest_weight) * table->m + *newest;
    }
}

/* A spare entry lies before the first row, so that symbol 0 needs no branch. */
static inline share count_share(const uint32_t *row, uint32_t stride, uint32_t symbol)
{
    const uint32_t start = *(row + symbol - 1) & -(uint32_t)(symbol != 0);
    return (share){start, row[symbol] - start, row[stride - 1]};
}

/* Decodes and counts one symbol in plain C. Returns false if the code is not valid. */
bool count_decode_symbol(range_decoder *coder, uint32_t *row, uint32_t stride, uint16_t *symbol);

void count_encode_avx2(count_table table, const chain *source, range_encoder *coders);
bool count_decode_avx2(count_table table, range_decoder *coders, const chain *result);

#endif
