/* The formats, each defined in the file of its name. */
#ifndef PAAC_IMAGEIO_FORMATS_H
#define PAAC_IMAGEIO_FORMATS_H

#include "imageio/reader.h"

extern const read_format netpbm_reader;

#endif
