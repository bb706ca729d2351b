#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

#include "base/integer.h"

void *allocate(uint64_t count, size_t size)
{
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX) {
        return NULL;
    }
    void *memory = NULL;
    return posix_memalign(&memory, MEMORY_ALIGNMENT, MAX(bytes, 1)) == 0 ? memory : NULL;
}

void *allocate_zeroed(uint64_t count, size_t size)
{
    void *memory = allocate(count, size);
    if (memory != NULL) {
        memset(memory, 0, (size_t)count * size);
    }
    return memory;
}

bool is_zero(const void *bytes, size_t size)
{
    const uint8_t *byte = bytes;
    for (size_t i = 0; i < size; i++) {
        if (byte[i] != 0) {
            return false;
        }
    }
    return true;
}
