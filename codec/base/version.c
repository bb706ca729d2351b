#include "paac.h"

const char *paac_version(void)
{
    return PAAC_VERSION;
}
