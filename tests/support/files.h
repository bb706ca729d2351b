/* Whole .paac files in memory, made and read through the public interface. */
#ifndef PAAC_TESTS_FILES_H
#define PAAC_TESTS_FILES_H

#include "base/bytes.h"
#include "support/testing.h"

/* A picture in the caller's form. Release its samples with free(). */
paac_image image_of(const plane *picture, bool is_signed);

/* Encodes the pictures as frames, a few rows at a time, each with the same chunks. */
paac_status encode_frames(const plane *frames, size_t count, const paac_chunk *chunk,
                          const paac_encode_options *options, buffer *file, paac_report *report);

/* Encodes one picture within paac_encode_bound, which must succeed. */
buffer encode_picture(const plane *picture, const paac_encode_options *options,
                      paac_report *report);

enum { DECODED_MAX = 8 };

/* Everything that a sink is told. */
typedef struct decoded_file {
    plane frames[DECODED_MAX];
    paac_frame_info infos[DECODED_MAX];
    size_t frame_count;
    uint32_t rows; /* of the last frame */
    buffer chunks; /* types and data, end to end */
    size_t sound_tiles;
    paac_tile_info faults[DECODED_MAX];
    size_t fault_count;
    paac_error error;
} decoded_file;

/* Decodes as from a pipe: in short reads, with the size unknown. */
paac_status decode_file(const buffer *file, const paac_decode_options *options,
                        decoded_file *result);
void decoded_file_free(decoded_file *result);

/* Decodes a file of one frame, which must succeed. */
plane decode_picture(const buffer *file, const paac_decode_options *options);

void assert_planes_equal(const plane *a, const plane *b);
void assert_buffers_equal(const buffer *a, const buffer *b);
void assert_mentions(const paac_error *error, const char *words);

#endif
