/* Text as editors and shells save it: UTF-8, UTF-16 or UTF-32, with or without a
 * byte-order mark. Everything that reads text turns it into UTF-8 here. */
#ifndef PAAC_IMAGEIO_TEXT_H
#define PAAC_IMAGEIO_TEXT_H

#include "imageio/input.h"

typedef struct text_encoding {
    const char *name; /* as iconv knows it */
    size_t unit;      /* bytes in a code unit */
    size_t low_byte;  /* where in a unit an ASCII character lies */
    size_t mark;      /* bytes of byte-order mark */
} text_encoding;

/* Judges by the mark, or else by the zero bytes among the first characters. */
text_encoding text_detect(const uint8_t *bytes, size_t size);

/* Reads the rest of `in` into the empty `text`, without the mark. A zero byte, not
 * counted in the size, follows. Single-byte text is passed on unchecked. */
paac_status text_read(input *in, buffer *text, paac_error *error);

#endif
