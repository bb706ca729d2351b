/* Sizes and speeds of paac and its lossless peers, as a Markdown table for each folder.
 * Codecs take turns on each image, so that a slow spell of the machine hits them alike. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/cpu.h"
#include "base/samples.h"
#include "bench/results.h"

static const char USAGE[] =
    "[-c CODEC,...] [-f FOLDER,...] [-e MAX_ERROR] [-j THREADS] [-p PLOTS] [-r RUNS] [-v] CORPUS";

/* Runs of a codec on an image stop early once they have taken this long. */
static const double PATIENCE = 0.4;

typedef struct settings {
    const char *codecs;
    const char *plot_directory;
    uint32_t max_error;
    uint32_t threads;
    uint32_t runs;
    bool each_file;
} settings;

static bool chosen(const settings *asked, const codec *which)
{
    return which == &codecs[JPEG_LS] ||
           (listed(asked->codecs, which->name) && (asked->max_error == 0 || which->bounds_error));
}

static double fastest(bool (*step)(trial *run), trial *run, uint32_t runs, const char *name)
{
    double best = INFINITY;
    const double first = seconds();
    do {
        const double start = seconds();
        if (!step(run)) {
            give_up(run->input->path, name);
        }
        best = fmin(best, seconds() - start);
    } while (--runs > 0 && seconds() - first < PATIENCE);
    return best;
}

static void verify(const trial *run, const char *name)
{
    const paac_image image = {.shape = run->input->image.shape, .samples = run->decoded};
    plane decoded = {0};
    if (plane_from_image(&image, &decoded, NULL) != PAAC_OK ||
        plane_distortion(&run->input->samples, &decoded).max_error > run->max_error) {
        (void)fprintf(stderr, "bench: %s did not give the image back\n", name);
        give_up(run->input->path, "the round trip failed");
    }
    plane_free(&decoded);
}

static void measure(const settings *asked, const codec *which, const bench_image *input, total *sum)
{
    trial run = {.input = input,
                 .setting = which->setting,
                 .max_error = asked->max_error,
                 .threads = asked->threads,
                 .capacity = 2 * input->bytes + 4096};
    run.coded = must(malloc(run.capacity));
    run.decoded = must(malloc(input->bytes));
    memset(run.decoded, 0x5a, input->bytes);
    const double encoding = fastest(which->encode, &run, asked->runs, which->name);
    const double decoding = fastest(which->decode, &run, asked->runs, which->name);
    verify(&run, which->name);
    sum->pixels += (double)plane_pixels(&input->samples);
    sum->bytes += (double)run.size;
    sum->log_bytes += log((double)run.size);
    sum->encode_seconds += encoding;
    sum->decode_seconds += decoding;
    if (asked->each_file) {
        printf("%s\t%s\t%zu bytes\t%.2f ms\t%.2f ms\n", input->path, which->name, run.size,
               1e3 * encoding, 1e3 * decoding);
    }
    free(run.coded);
    free(run.decoded);
}

static void measure_folder(void *context, const bench_folder *folder)
{
    const settings *asked = context;
    total sums[CODEC_COUNT] = {0};
    for (size_t image = 0; image < folder->count; image++) {
        for (size_t i = 0; i < CODEC_COUNT; i++) {
            if (chosen(asked, &codecs[i])) {
                measure(asked, &codecs[i], &folder->images[image], &sums[i]);
            }
        }
    }
    print_results(folder, sums);
    if (asked->plot_directory != NULL) {
        plot_results(folder, sums, asked->plot_directory);
    }
}

static uint32_t number(const char *text, unsigned long least)
{
    char *end = NULL;
    const unsigned long value = strtoul(text, &end, 10);
    if (end == text || *end != '\0' || value < least || value > UINT16_MAX) {
        give_up(text, "not a number in range");
    }
    return (uint32_t)value;
}

int main(int argc, char **argv)
{
    settings asked = {.threads = 1, .runs = 5};
    const char *folders = NULL;
    for (int flag; (flag = getopt(argc, argv, "c:e:f:j:p:r:v")) != -1;) {
        switch (flag) {
        case 'c':
            asked.codecs = optarg;
            break;
        case 'e':
            asked.max_error = number(optarg, 0);
            break;
        case 'f':
            folders = optarg;
            break;
        case 'j':
            asked.threads = number(optarg, 1);
            break;
        case 'p':
            asked.plot_directory = optarg;
            break;
        case 'r':
            asked.runs = number(optarg, 1);
            break;
        case 'v':
            asked.each_file = true;
            break;
        default:
            give_up("usage", USAGE);
        }
    }
    if (optind != argc - 1) {
        give_up("usage", USAGE);
    }
    printf("%s kernels, %u thread(s), maximum error %u; every round trip is verified.\n",
           cpu_level_name(cpu_detect()), asked.threads, asked.max_error);
    for_each_folder(argv[optind], folders, measure_folder, &asked);
    return 0;
}
