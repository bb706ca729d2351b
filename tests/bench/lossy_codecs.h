/* paac and its lossy peers, each aiming at a file size, memory to memory. */
#ifndef PAAC_BENCH_LOSSY_CODECS_H
#define PAAC_BENCH_LOSSY_CODECS_H

#include "bench/codecs.h"

typedef struct lossy_codec {
    const char *name;
    int setting;
    bool on_request; /* too slow to run unless it is named */
    /* Gets as near to `bpp` as it can, from either side. */
    bool (*encode)(trial *run, double bpp);
    bool (*decode)(trial *run);
} lossy_codec;

/* The first is OpenJPEG, against which gains and speeds are given. */
enum { LOSSY_CODEC_COUNT = 5 };
extern const lossy_codec lossy_codecs[LOSSY_CODEC_COUNT];

#endif
