#include "container/method_table.h"

#include "base/integer.h"

static const struct {
    const char *name;
    const method *functions;
} table[] = {
    [PAAC_METHOD_AUTO] = {"auto", NULL}, /* resolved before any tile is coded */
    [PAAC_METHOD_BINS] = {"bins", &bins_method},
    [PAAC_METHOD_PREDICT] = {"predict", &predict_method},
    [PAAC_METHOD_WAVELET] = {"wavelet", &wavelet_method},
    [PAAC_METHOD_RAW] = {"raw", &raw_method},
};

const method *method_by_id(paac_method id)
{
    return (unsigned)id < COUNT_OF(table) ? table[id].functions : NULL;
}

const char *paac_method_name(paac_method id)
{
    return (unsigned)id < COUNT_OF(table) ? table[id].name : NULL;
}
