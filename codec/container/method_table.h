/* The methods by their number, which is the same in paac.h and in a file. */
#ifndef PAAC_CONTAINER_METHOD_TABLE_H
#define PAAC_CONTAINER_METHOD_TABLE_H

#include "methods/method.h"

/* The method of lossless files, unless another is asked for. */
#define LOSSLESS_METHOD PAAC_METHOD_PREDICT

/* NULL for a number that this release does not know. */
const method *method_by_id(paac_method id);

#endif
