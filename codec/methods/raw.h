#ifndef PAAC_METHODS_RAW_H
#define PAAC_METHODS_RAW_H

#include <stdint.h>

/* The size of a tile under raw_method. */
uint64_t raw_bytes(uint64_t pixels, uint32_t maxval);

#endif
