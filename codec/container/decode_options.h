/* What a set of decoding options means for a frame. */
#ifndef PAAC_CONTAINER_DECODE_OPTIONS_H
#define PAAC_CONTAINER_DECODE_OPTIONS_H

#include "container/records.h"

/* Checks `given` (NULL for the defaults) and copies it. */
paac_status resolve_decode_options(const paac_decode_options *given, paac_decode_options *resolved,
                                   paac_error *error);

/* log2 of the scale. */
unsigned scale_shift(const paac_decode_options *options);

/* The full-size pixels wanted of a frame; fails if they lie outside it. */
paac_status wanted_region(const paac_decode_options *options, const paac_shape *shape,
                          paac_region *region, paac_error *error);

#endif
