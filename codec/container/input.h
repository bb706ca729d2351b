/* The decoder's way in: the caller's source, with enough look-ahead to parse any header
 * before taking it. A read error looks like the end of the file, and is kept in `failed`. */
#ifndef PAAC_CONTAINER_INPUT_H
#define PAAC_CONTAINER_INPUT_H

#include "base/bytes.h"
#include "paac.h"

enum { INPUT_WINDOW = 4096 };

typedef struct input {
    const paac_source *source;
    uint64_t position; /* bytes taken so far */
    bool ended;
    bool failed;
    size_t start; /* the window's unread part */
    size_t end;
    uint8_t window[INPUT_WINDOW];
} input;

/* The next HEADER_MAX_BYTES bytes, or all that are left. They stay unread. */
cursor input_peek(input *in);

/* These return how many bytes there were, which is less than `size` at the end of the
 * file. `out` grows as the bytes arrive, so a false length costs no memory. */
uint64_t input_read(input *in, uint64_t size, buffer *out);
uint64_t input_skip(input *in, uint64_t size);

/* UINT64_MAX if the source does not know its size. */
uint64_t input_remaining(const input *in);

#endif
