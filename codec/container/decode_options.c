#include "container/decode_options.h"

#include <inttypes.h>

#include "base/error.h"
#include "base/integer.h"
#include "base/memory.h"

paac_decode_options paac_decode_defaults(void)
{
    return (paac_decode_options){.frame = PAAC_ALL_FRAMES,
                                 .scale = 1,
                                 .threads = 1,
                                 .max_pixels = UINT64_C(1) << 34,
                                 .max_frames = UINT64_C(1) << 20,
                                 .max_metadata = UINT64_C(1) << 26};
}

paac_status resolve_decode_options(const paac_decode_options *given, paac_decode_options *resolved,
                                   paac_error *error)
{
    *resolved = given != NULL ? *given : paac_decode_defaults();
    if (!IS_ZERO(resolved->reserved)) {
        return FAIL(error, PAAC_ERROR_ARGUMENT,
                    "a reserved option is set; start from paac_decode_defaults()");
    }
    const uint32_t scale = resolved->scale;
    if (scale != 1 && scale != 2 && scale != 4 && scale != 8) {
        return FAIL(error, PAAC_ERROR_ARGUMENT, "the scale is %" PRIu32 ", not 1, 2, 4 or 8",
                    scale);
    }
    const paac_region region = resolved->region;
    if (!IS_ZERO(region) && (region.width == 0 || region.height == 0)) {
        return FAIL(error, PAAC_ERROR_ARGUMENT, "the region is empty");
    }
    return PAAC_OK;
}

unsigned scale_shift(const paac_decode_options *options)
{
    return bit_length(options->scale / 2);
}

paac_status wanted_region(const paac_decode_options *options, const paac_shape *shape,
                          paac_region *region, paac_error *error)
{
    *region = options->region;
    if (region->width == 0) {
        *region = (paac_region){0, 0, shape->width, shape->height};
    }
    if ((uint64_t)region->x + region->width > shape->width ||
        (uint64_t)region->y + region->height > shape->height) {
        return FAIL(error, PAAC_ERROR_ARGUMENT,
                    "the region %" PRIu32 ",%" PRIu32 ",%" PRIu32 ",%" PRIu32
                    " reaches outside the %" PRIu32 " x %" PRIu32 " image",
                    region->x, region->y, region->width, region->height, shape->width,
                    shape->height);
    }
    return PAAC_OK;
}
