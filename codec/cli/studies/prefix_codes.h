/* Two prefix codes for a distribution, in exact arithmetic. */
#ifndef PAAC_CLI_STUDIES_PREFIX_CODES_H
#define PAAC_CLI_STUDIES_PREFIX_CODES_H

#include "cli/studies/fractions.h"

/* The order in which ART takes the symbols. Equal probabilities stay as given. */
typedef enum art_order { ART_DESCENDING, ART_ASCENDING, ART_GIVEN } art_order;

typedef struct prefix_code {
    size_t count;
    size_t *lengths; /* in the order of the distribution */
    char **codewords;
    double mean_length;
    double variance;
    double kraft_sum;
} prefix_code;

prefix_code art_code(const distribution *law, art_order order);

/* Of the Huffman codes, the one whose lengths vary least. */
prefix_code huffman_code(const distribution *law);

void prefix_code_free(prefix_code *code);

/* In bits a symbol. */
double entropy_of(const distribution *law);

#endif
