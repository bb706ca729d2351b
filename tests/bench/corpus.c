#include "bench/corpus.h"

#include <glob.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/samples.h"
#include "imageio/reader.h"

void give_up(const char *what, const char *why)
{
    (void)fprintf(stderr, "bench: %s: %s\n", what, why);
    exit(1);
}

void *must(void *memory)
{
    if (memory == NULL) {
        give_up("allocation", "out of memory");
    }
    return memory;
}

double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

bool listed(const char *list, const char *name)
{
    for (const char *item = list; item != NULL && *item != '\0';) {
        const size_t length = strcspn(item, ",");
        if (length == strlen(name) && strncmp(item, name, length) == 0) {
            return true;
        }
        item += length + (item[length] == ',');
    }
    return list == NULL;
}

static glob_t find(const char *folder, const char *pattern)
{
    char path[PATH_MAX];
    size_t length = 0;
    for (; *folder != '\0' && length < sizeof path / 2; folder++) {
        if (strchr("*?[\\", *folder) != NULL) {
            path[length++] = '\\';
        }
        path[length++] = *folder;
    }
    (void)snprintf(path + length, sizeof path - length, "/%s", pattern);
    glob_t found = {0};
    (void)glob(path, 0, NULL, &found);
    return found;
}

static bench_image load(char *path)
{
    bench_image loaded = {.path = path};
    const read_options options = read_defaults();
    paac_error error;
    if (load_plane(path, &options, &loaded.samples, &error) != PAAC_OK) {
        give_up(path, error.message);
    }
    const plane *samples = &loaded.samples;
    paac_image *image = &loaded.image;
    image->shape =
        (paac_shape){.width = samples->width, .height = samples->height, .maxval = samples->maxval};
    image->stride = samples->width * paac_sample_bytes(&image->shape);
    loaded.bytes = image->stride * samples->height;
    image->samples = must(malloc(loaded.bytes));
    samples_export(samples, &image->shape, image->samples, image->stride);
    return loaded;
}

/* Returns the number of images visited. */
static size_t visit_folder(const char *path, const char *only,
                           void (*visit)(void *context, const bench_folder *folder), void *context)
{
    char *copy = must(strdup(path));
    bench_folder folder = {.name = basename(copy)};
    glob_t files = find(path, "*.pgm");
    if (files.gl_pathc > 0 && listed(only, folder.name)) {
        folder.images = must(calloc(files.gl_pathc, sizeof *folder.images));
        for (; folder.count < files.gl_pathc; folder.count++) {
            folder.images[folder.count] = load(files.gl_pathv[folder.count]);
        }
        visit(context, &folder);
        for (size_t i = 0; i < folder.count; i++) {
            plane_free(&folder.images[i].samples);
            free(folder.images[i].image.samples);
        }
        free(folder.images);
    }
    globfree(&files);
    free(copy);
    return folder.count;
}

void for_each_folder(const char *root, const char *only,
                     void (*visit)(void *context, const bench_folder *folder), void *context)
{
    size_t images = visit_folder(root, NULL, visit, context);
    glob_t folders = find(root, "*/");
    for (size_t i = 0; i < folders.gl_pathc; i++) {
        images += visit_folder(folders.gl_pathv[i], only, visit, context);
    }
    globfree(&folders);
    if (images == 0) {
        give_up(root, "no .pgm files here or in the folders asked for; set CORPUS");
    }
}
