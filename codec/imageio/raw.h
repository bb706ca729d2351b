/* Samples without a header, whose layout the user gives. */
#ifndef PAAC_IMAGEIO_RAW_H
#define PAAC_IMAGEIO_RAW_H

#include "paac.h"

typedef struct raw_layout {
    uint32_t width; /* 0 if only the type was given */
    uint32_t height;
    uint32_t maxval; /* 255 or 65535; 0 if nothing was given */
    bool is_signed;
    bool big_endian;
} raw_layout;

#define RAW_TYPES "u8|s8|u16le|u16be|s16le|s16be"

/* Sets `layout` to one of RAW_TYPES, without a size. */
bool raw_type_parse(const char *name, raw_layout *layout);

/* The narrowest type that holds the shape's samples, little-endian. */
const char *raw_type_of(const paac_shape *shape);

#endif
