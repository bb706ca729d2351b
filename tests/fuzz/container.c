/* The container. An input is OPTION_BYTES that choose the decoder's options, then a file. */
#include <string.h>

#include "base/integer.h"
#include "base/samples.h"
#include "container/records.h"
#include "fuzz/targets.h"
#include "imageio/input.h"
#include "imageio/metadata.h"
#include "support/files.h"

enum { OPTION_BYTES = 6, SALVAGE = 1, PIPE = 2, NO_ROWS = 4, ONE_FRAME = 8, REGION = 16 };

typedef struct watcher {
    paac_shape shape;
    uint32_t rows_missing;
    bool takes_rows;
} watcher;

static bool on_frame(void *context, const paac_frame_info *info)
{
    watcher *seen = context;
    require(seen->rows_missing == 0);
    seen->shape = info->decoded;
    seen->rows_missing = seen->takes_rows ? info->decoded.height : 0;
    frame_metadata metadata = {0};
    require(metadata_from_chunks(&metadata, info->chunks, info->chunk_count, NULL) == PAAC_OK);
    metadata_clear(&metadata);
    return true;
}

static bool on_tile(void *context, const paac_tile_info *info)
{
    (void)context;
    require(strlen(info->details) > 0 || info->status == PAAC_OK);
    return true;
}

static bool on_rows(void *context, const void *rows, size_t stride, uint32_t count)
{
    watcher *seen = context;
    require(count <= seen->rows_missing);
    seen->rows_missing -= count;
    plane copy;
    require(plane_allocate(&copy, seen->shape.width, count, seen->shape.maxval));
    require(samples_import(&seen->shape, rows, stride, 0, 0, &copy, NULL) == PAAC_OK);
    plane_free(&copy);
    return true;
}

static void decode_in_memory(cursor file, const paac_decode_options *options)
{
    paac_frame_info info;
    if (paac_read_info(file.data, file.size, options, &info, NULL) == PAAC_OK) {
        const paac_image image = {.shape = info.decoded,
                                  .samples =
                                      calloc(info.decoded.height, shape_row_bytes(&info.decoded))};
        (void)paac_decode(file.data, file.size, options, &image, NULL);
        free(image.samples);
    }
}

void fuzz_container(const fuzz_target *self, cursor bytes)
{
    (void)self;
    const uint8_t *choice = cursor_take(&bytes, OPTION_BYTES);
    if (choice == NULL) {
        return;
    }
    paac_decode_options options = paac_decode_defaults();
    options.max_pixels = 1 << 12;
    options.max_frames = 8;
    options.salvage = choice[0] & SALVAGE;
    options.scale = 1U << (choice[1] & 3);
    options.frame = choice[0] & ONE_FRAME ? choice[1] >> 6 : PAAC_ALL_FRAMES;
    if (choice[0] & REGION) {
        options.region = (paac_region){choice[2], choice[3], choice[4], choice[5]};
    }
    input in = input_from_buffer(copy_of(bytes));
    paac_source source = input_source(&in);
    source.size = choice[0] & PIPE ? 0 : source.size;
    watcher seen = {.takes_rows = !(choice[0] & NO_ROWS)};
    const paac_sink sink = {on_frame, on_tile, seen.takes_rows ? on_rows : NULL, .context = &seen};
    paac_error error = {""};
    const paac_status status = paac_decode_stream(&source, &options, &sink, &error);
    require(status == PAAC_OK ? seen.rows_missing == 0 : error.message[0] != '\0');
    input_close(&in);
    decode_in_memory(bytes, &options);
}

/* The encoder cuts only large images into tiles, so these frames are put together by hand. */
static void put_frame(buffer *file, uint64_t index, uint32_t side, uint32_t tile_side,
                      uint32_t maxval)
{
    buffer metadata = {0};
    put_metadata(&metadata, (paac_chunk[]){{"cmnt", "a\n", 2}, {"ornt", "\6", 1}}, index % 3);
    const frame_header frame = {.index = index,
                                .shape = {side, side, maxval, .is_signed = index == 1},
                                .tiles = {side, side, tile_side, tile_side},
                                .metadata_bytes = metadata.size};
    put_frame_header(file, &frame);
    buffer_append(file, metadata.data, metadata.size);
    buffer_free(&metadata);
    for (uint64_t i = 0; i < grid_count(&frame.tiles); i++) {
        const paac_region region = grid_tile(&frame.tiles, i);
        const uint32_t size =
            (uint32_t)divide_up((uint64_t)region.width * region.height * bit_length(maxval), 8);
        put_tile_header(file, index, &(tile_header){PAAC_METHOD_RAW, i, size, 0});
        for (uint32_t byte = 0; byte < size; byte++) {
            buffer_put_u8(file, 0);
        }
    }
}

void seed_container(const fuzz_target *self)
{
    (void)self;
    for (unsigned flags = 0; flags < 2 * REGION; flags++) {
        buffer file = {0};
        buffer_append(&file,
                      (uint8_t[OPTION_BYTES]){(uint8_t)flags, (uint8_t)(flags / 3), 1, 2, 9, 7},
                      OPTION_BYTES);
        put_signature(&file);
        for (uint64_t frame = 0; frame <= flags % 3U; frame++) {
            put_frame(&file, frame, frame == 0 ? 19 : 11, 8, frame == 0 ? 1 : 1000);
        }
        buffer_put_u8(&file, END_TAG);
        save_seed(&file);
    }
}
