/* The lossless benchmark's results for a folder, as a Markdown table and as a plot. */
#ifndef PAAC_BENCH_RESULTS_H
#define PAAC_BENCH_RESULTS_H

#include "bench/codecs.h"

/* Sums over the folder's images, all zero for a codec that did not run. */
typedef struct total {
    double pixels;
    double bytes;
    double log_bytes;
    double encode_seconds;
    double decode_seconds;
} total;

void print_results(const bench_folder *folder, const total sums[CODEC_COUNT]);

/* Writes lossless-FOLDER.svg into `directory`. */
void plot_results(const bench_folder *folder, const total sums[CODEC_COUNT], const char *directory);

#endif
