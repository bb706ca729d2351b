/* The metadata that the tool carries from an image file, through the chunks of a
 * .paac file, into another image file. A frame without any takes no chunk. */
#ifndef PAAC_IMAGEIO_METADATA_H
#define PAAC_IMAGEIO_METADATA_H

#include "base/bytes.h"
#include "paac.h"

typedef struct frame_metadata {
    buffer comments;     /* "cmnt": Netpbm comments without '#', each ending in a line feed */
    uint8_t orientation; /* "ornt": TIFF's tag 274 if it is 2 to 8, otherwise 0 */
    bool unknown;        /* there were chunks of other types */
} frame_metadata;

enum { METADATA_MAX_CHUNKS = 2 };

/* Returns the number of chunks, which point into `metadata`. */
size_t metadata_to_chunks(const frame_metadata *metadata, paac_chunk chunks[METADATA_MAX_CHUNKS]);

/* Replaces what `metadata` holds. */
paac_status metadata_from_chunks(frame_metadata *metadata, const paac_chunk *chunks, size_t count,
                                 paac_error *error);

void metadata_clear(frame_metadata *metadata);

#endif
