/* paac and its lossless peers behind one interface, memory to memory. */
#ifndef PAAC_BENCH_CODECS_H
#define PAAC_BENCH_CODECS_H

#include "bench/corpus.h"

typedef struct trial {
    const bench_image *input;
    int setting;        /* the codec's own: an effort or a level */
    uint32_t max_error; /* for the codecs that can bound it */
    uint32_t threads;   /* for paac */
    uint8_t *coded;
    size_t capacity;
    size_t size;
    void *decoded; /* input->bytes long */
} trial;

typedef struct codec {
    const char *name;
    const char *family; /* for the plot, which joins the settings of one */
    int setting;
    bool bounds_error;
    /* These return false on any failure. */
    bool (*encode)(trial *run);
    bool (*decode)(trial *run);
} codec;

/* Sizes and speeds are given against these two. */
enum { JPEG_LS = 4, JXL_9 = 7, CODEC_COUNT = 11 };
extern const codec codecs[CODEC_COUNT];

#endif
