#include "methods/wavelet/window.h"

#include <string.h>

enum {
    RING_ROWS = 8, /* no network's taps span more rows of one source */
    REACH = 2      /* or lie further along a half row */
};

static bool is_written(source_kind source)
{
    return source == SOURCE_OWN || source == SOURCE_OWN_SIZE || source == SOURCE_OWN_ACTIVITY;
}

static size_t ring_size(const window *view, const source_rows *rows)
{
    return 2 * view->pitch * MIN(rows->height, RING_ROWS);
}

bool window_open(window *view, const network *net)
{
    for (const tap *place = net->taps; place < net->taps + net->tap_count; place++) {
        source_rows *rows = &view->sources[place->source];
        rows->height = is_written(place->source) ? view->height : rows->whole.samples.height;
        rows->reach = MAX(rows->reach, place->y);
    }
    /* One block is both the margin after a half row and that before the next. */
    view->pitch = round_up(side_at(view->width, 1), BLOCK) + BLOCK;
    size_t size = BLOCK + 3 * view->pitch + port_strip_size(&view->targets.samples);
    for (const source_rows *rows = view->sources; rows < view->sources + SOURCE_KINDS; rows++) {
        size += ring_size(view, rows) + BLOCK + port_strip_size(&rows->whole.samples);
    }
    view->memory = allocate_zeroed(size, sizeof(float));
    if (view->memory == NULL) {
        return false;
    }
    view->targets.strip = view->memory;
    view->zeros = view->memory + port_strip_size(&view->targets.samples) + BLOCK;
    view->target_halves[0] = view->zeros + view->pitch;
    view->target_halves[1] = view->zeros + 2 * view->pitch;
    float *next = view->zeros + 3 * view->pitch;
    for (source_rows *rows = view->sources; rows < view->sources + SOURCE_KINDS; rows++) {
        rows->whole.strip = next;
        rows->ring = next + port_strip_size(&rows->whole.samples) + BLOCK;
        next = rows->ring + ring_size(view, rows);
    }
    return true;
}

float *window_half(const window *view, source_kind source, int64_t y, unsigned parity)
{
    const source_rows *rows = &view->sources[source];
    if (y < 0 || y >= rows->height) {
        if (rows->height == 0 || is_written(source)) {
            return view->zeros;
        }
        y = y < 0 ? 0 : rows->height - 1;
    }
    return rows->ring + ((size_t)y % RING_ROWS * 2 + parity) * view->pitch;
}

/* Repeats a row's ends around the `filled` samples of one of its halves. */
static void extend(const window *view, float *half, size_t filled, float left, float right)
{
    for (ptrdiff_t i = -REACH; i < 0; i++) {
        half[i] = left;
    }
    for (size_t i = filled; i < side_at(view->width, 1) + REACH; i++) {
        half[i] = right;
    }
}

static void load_row(const window *view, source_kind source, uint32_t y)
{
    const source_rows *rows = &view->sources[source];
    const uint32_t width = rows->whole.samples.width;
    const float *row = port_read(view->kernels, &rows->whole, y);
    float *even = window_half(view, source, y, 0);
    if (rows->coarse) {
        memcpy(even, row, width * sizeof(float));
        extend(view, even, width, row[0], row[width - 1]);
        return;
    }
    float *odd = window_half(view, source, y, 1);
    view->kernels->split(even, odd, row, width);
    extend(view, even, side_at(width, 1), row[0], row[width - 1]);
    extend(view, odd, width / 2, row[0], row[width - 1]);
}

void window_advance(window *view, uint32_t y)
{
    for (source_kind source = 0; source < SOURCE_KINDS; source++) {
        source_rows *rows = &view->sources[source];
        const uint32_t last = (rows->coarse ? y / 2 : y) + (uint32_t)rows->reach;
        while (!is_written(source) && rows->loaded <= last && rows->loaded < rows->height) {
            load_row(view, source, rows->loaded++);
        }
    }
    if (view->targets.samples.at != NULL) {
        view->kernels->split(view->target_halves[0], view->target_halves[1],
                             port_read(view->kernels, &view->targets, y), view->width);
    }
}

void window_taps(const window *view, const network *net, uint32_t y, unsigned phase, size_t first,
                 tap_rows *rows)
{
    rows->centre = window_half(view, SOURCE_PICTURE, y, phase) + first;
    const tap *const end = net->taps + net->tap_count;
    const float **at = rows->at;
    for (const tap *place = net->taps; place < end;) {
        /* The taps in one row of one source stand together. */
        const tap leader = *place;
        const bool coarse = view->sources[leader.source].coarse;
        const int64_t row = (int64_t)(coarse ? y / 2 : y) + leader.y;
        const float *even = window_half(view, leader.source, row, 0);
        const ptrdiff_t to_odd = even == view->zeros ? 0 : (ptrdiff_t)view->pitch;
        do {
            const ptrdiff_t column = (ptrdiff_t)phase + place->x;
            *at++ = even + first + (coarse ? place->x : (column & 1) * to_odd + (column >> 1));
        } while (++place < end && place->source == leader.source && place->y == leader.y);
    }
}

void window_store(const window *view, source_kind source, uint32_t y)
{
    port_write(view->kernels, &view->sources[source].whole, y, window_half(view, source, y, 0),
               window_half(view, source, y, 1));
}
