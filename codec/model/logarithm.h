/* Logarithms to base 2 from IEEE arithmetic alone. libm's last bit varies between
 * systems, and could tip a close search, and with it a file's bytes. */
#ifndef PAAC_MODEL_LOGARITHM_H
#define PAAC_MODEL_LOGARITHM_H

#include <stdint.h>

/* For a normal number above 0. Exact for powers of two, and otherwise good to 15 digits. */
double portable_log2(double x);

/* n log n, which is 0 for n = 0. */
double n_log_n(uint64_t n);

/* log n!, to within 1e-11 and the rounding of the result. */
double log_factorial(uint64_t n);

#endif
