/* What the benchmarks share: the images to measure, a clock, and a way to give up. */
#ifndef PAAC_BENCH_CORPUS_H
#define PAAC_BENCH_CORPUS_H

#include "base/plane.h"

typedef struct bench_image {
    char *path;
    plane samples;
    paac_image image; /* the same samples in the caller's form, without padding */
    size_t bytes;     /* of image.samples */
} bench_image;

typedef struct bench_folder {
    char *name;
    bench_image *images;
    size_t count;
} bench_folder;

/* Calls `visit` with the PGMs of `root`, if it has any, and then with those of each
 * folder in it whose name is in `only`. */
void for_each_folder(const char *root, const char *only,
                     void (*visit)(void *context, const bench_folder *folder), void *context);

/* Whether `name` is in a list parted by commas. A NULL list has every name. */
bool listed(const char *list, const char *name);

double seconds(void);

_Noreturn void give_up(const char *what, const char *why);

/* Gives up if `memory` is NULL. */
void *must(void *memory);

#endif
