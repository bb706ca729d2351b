/* Turns decoded tiles back into rows. It keeps the tiles of one row of tiles as they
 * are, so memory follows the tiles that really came and not what a header promised. */
#ifndef PAAC_CONTAINER_ROWS_H
#define PAAC_CONTAINER_ROWS_H

#include "base/bytes.h"
#include "base/plane.h"

typedef struct row_builder {
    const paac_sink *sink;
    paac_shape shape;   /* of the output */
    paac_region window; /* where the output lies in the frame, at the output's scale */
    buffer held;        /* the tiles so far of this row of tiles */
    buffer rows;
} row_builder;

/* Takes over the samples of `tile`, which lies at `region` in the window's units. A
 * tile without samples comes out mid-gray. Tiles must arrive in order. */
paac_status rows_add_tile(row_builder *builder, plane *tile, paac_region region, paac_error *error);

void rows_free(row_builder *builder);

#endif
