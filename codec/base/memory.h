/* Array allocation with the size checked. The two allocators return NULL on overflow or
 * failure, never for a count of 0, and are released with free(). */
#ifndef PAAC_BASE_MEMORY_H
#define PAAC_BASE_MEMORY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A cache line, which is also the widest vector. */
enum { MEMORY_ALIGNMENT = 64 };

/* Uninitialised, aligned to MEMORY_ALIGNMENT. */
void *allocate(uint64_t count, size_t size) __attribute__((malloc));

/* The same, filled with zeros. */
void *allocate_zeroed(uint64_t count, size_t size) __attribute__((malloc));

/* For the reserved words of the public structs. */
bool is_zero(const void *bytes, size_t size);
#define IS_ZERO(object) is_zero(&(object), sizeof(object))

#endif
