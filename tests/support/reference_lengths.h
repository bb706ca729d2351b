/* The paper's criteria computed straight from their definitions, with libm, for the
 * quick code to be compared with. */
#ifndef PAAC_TESTS_REFERENCE_LENGTHS_H
#define PAAC_TESTS_REFERENCE_LENGTHS_H

#include "entropy/chain.h"
#include "paac_model.h"
#include "support/testing.h"

/* Takes time in the square of the chain's length. */
paac_lengths reference_lengths(const chain *source);

/* A chain in which most symbols stay near the one before. Free its symbols. */
chain wandering_chain(size_t n, uint32_t m, uint32_t k, uint64_t seed);

#define assert_near(value, expected, tolerance)                                                    \
    check_near((value), (expected), (tolerance), __FILE__, __LINE__)
void check_near(double value, double expected, double tolerance, const char *file, int line);

#endif
