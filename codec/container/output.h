/* The encoder's way out: records go to the caller in order, and the report adds up. */
#ifndef PAAC_CONTAINER_OUTPUT_H
#define PAAC_CONTAINER_OUTPUT_H

#include "container/finished_tile.h"

typedef struct output {
    paac_write_fn write;
    void *context;
    paac_report report;
    double relative_error; /* squared, in units of each frame's maxval */
} output;

/* The first frame brings the signature with it. */
paac_status output_frame(output *out, const frame_header *header, const buffer *metadata,
                         paac_method used, paac_error *error);
paac_status output_tile(output *out, const frame_header *frame, const finished_tile *tile,
                        paac_error *error);

/* Writes the end tag and completes the report. */
paac_status output_end(output *out, paac_error *error);

#endif
