/* Walks a file's records in order, checks them against each other and the limits, and
 * finds its place again after damage. It decodes nothing. */
#ifndef PAAC_CONTAINER_PARSER_H
#define PAAC_CONTAINER_PARSER_H

#include "container/input.h"
#include "container/records.h"

typedef struct parser {
    input in;
    const paac_decode_options *options;
    frame_header frame; /* the current one */
    uint64_t next_frame;
} parser;

/* Reads the signature. */
paac_status parser_open(parser *file, const paac_source *source, const paac_decode_options *options,
                        paac_error *error);

/* Reads the header of frame `next_frame`, or sets `ended` at the proper end of the file. */
paac_status parser_frame(parser *file, bool *ended, paac_error *error);

/* After parser_frame has failed, moves to a later frame's header and sets `next_frame`.
 * Returns false if the file has none. */
bool parser_find_frame(parser *file);

/* Reads the frame's metadata into `bytes`, or skips it if that is NULL. */
paac_status parser_metadata(parser *file, buffer *bytes, paac_error *error);

/* Reads tile `index` of the frame, and its payload unless `payload` is NULL. When
 * salvaging, a bad header leaves the parser at the next good one. */
paac_status parser_tile(parser *file, uint64_t index, tile_header *header, buffer *payload,
                        paac_error *error);

#endif
