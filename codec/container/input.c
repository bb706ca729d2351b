#include "container/input.h"

#include <string.h>

#include "base/integer.h"
#include "container/records.h"

/* The most that is allocated on the word of a header alone. */
enum { READ_STEP = 1 << 22 };

static size_t read_source(input *in, uint8_t *bytes, size_t size)
{
    size_t got = 0;
    if (!in->ended && (!in->source->read(in->source->context, bytes, size, &got) || got > size)) {
        in->failed = true;
        got = 0;
    }
    in->ended = got == 0;
    return got;
}

cursor input_peek(input *in)
{
    if (in->end - in->start < HEADER_MAX_BYTES) {
        in->end -= in->start;
        memmove(in->window, in->window + in->start, in->end);
        in->start = 0;
        while (in->end < HEADER_MAX_BYTES && !in->ended) {
            in->end += read_source(in, in->window + in->end, INPUT_WINDOW - in->end);
        }
    }
    return (cursor){in->window + in->start, MIN(in->end - in->start, HEADER_MAX_BYTES), false};
}

/* Drops up to `size` bytes from the window and returns their number. */
static size_t drop_window(input *in, uint64_t size)
{
    const size_t dropped = (size_t)MIN(size, in->end - in->start);
    in->start += dropped;
    in->position += dropped;
    return dropped;
}

uint64_t input_read(input *in, uint64_t size, buffer *out)
{
    const uint8_t *held = in->window + in->start;
    uint64_t done = drop_window(in, size);
    buffer_append(out, held, (size_t)done);
    while (done < size && !in->ended && !out->failed) {
        const size_t step = (size_t)MIN(size - done, READ_STEP);
        uint8_t *room = buffer_reserve(out, step);
        const size_t got = room != NULL ? read_source(in, room, step) : 0;
        out->size += got;
        in->position += got;
        done += got;
    }
    return done;
}

uint64_t input_skip(input *in, uint64_t size)
{
    uint64_t done = drop_window(in, size);
    const paac_source *source = in->source;
    if (done < size && source->skip != NULL && source->size > 0 && !in->ended) {
        const uint64_t step = MIN(size - done, input_remaining(in));
        if (!source->skip(source->context, step)) {
            in->failed = in->ended = true;
            return done;
        }
        in->position += step;
        return done + step;
    }
    while (done < size && input_peek(in).size > 0) {
        done += drop_window(in, size - done);
    }
    return done;
}

uint64_t input_remaining(const input *in)
{
    const uint64_t size = in->source->size;
    return size == 0 ? UINT64_MAX : size - MIN(size, in->position);
}
