#include "imageio/metadata.h"

#include <string.h>

#include "base/error.h"

size_t metadata_to_chunks(const frame_metadata *metadata, paac_chunk chunks[METADATA_MAX_CHUNKS])
{
    size_t count = 0;
    if (metadata->comments.size > 0) {
        chunks[count++] = (paac_chunk){"cmnt", metadata->comments.data, metadata->comments.size};
    }
    if (metadata->orientation != 0) {
        chunks[count++] = (paac_chunk){"ornt", &metadata->orientation, 1};
    }
    return count;
}

paac_status metadata_from_chunks(frame_metadata *metadata, const paac_chunk *chunks, size_t count,
                                 paac_error *error)
{
    metadata_clear(metadata);
    for (size_t i = 0; i < count; i++) {
        const uint8_t *data = chunks[i].data;
        const size_t size = chunks[i].size;
        if (memcmp(chunks[i].type, "cmnt", 4) == 0 && size > 0) {
            buffer_append(&metadata->comments, data, size);
            if (data[size - 1] != '\n') {
                buffer_put_u8(&metadata->comments, '\n');
            }
        } else if (memcmp(chunks[i].type, "ornt", 4) == 0 && size == 1 && *data >= 2 &&
                   *data <= 8) {
            metadata->orientation = *data;
        } else {
            metadata->unknown = true;
        }
    }
    return metadata->comments.failed ? FAIL_MEMORY(error) : PAAC_OK;
}

void metadata_clear(frame_metadata *metadata)
{
    buffer_free(&metadata->comments);
    *metadata = (frame_metadata){0};
}
