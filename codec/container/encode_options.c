#include "container/encode_options.h"

#include <inttypes.h>
#include <math.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/samples.h"
#include "container/method_table.h"

#define REFUSE(...) FAIL(error, PAAC_ERROR_ARGUMENT, __VA_ARGS__)

paac_encode_options paac_encode_defaults(void)
{
    return (paac_encode_options){.threads = 1, .bins = {.m = PAAC_AUTO, .k = 1}};
}

static bool has_target(const paac_encode_options *options)
{
    return options->psnr > 0 || options->bpp > 0;
}

static paac_status check_bins(const paac_encode_options *options, paac_error *error)
{
    const paac_bins_options *bins = &options->bins;
    if (bins->m < 1 && bins->m != PAAC_AUTO) {
        return REFUSE("m is %" PRId32 ", but must be at least 1", bins->m);
    }
    if (bins->k < 0 && bins->k != PAAC_AUTO) {
        return REFUSE("k is %" PRId32 ", but must be at least 0", bins->k);
    }
    if ((unsigned)bins->scan > PAAC_SCAN_RASTER ||
        (unsigned)bins->partition > PAAC_PARTITION_OPTIMAL ||
        (unsigned)bins->residual > PAAC_RESIDUAL_EXACT ||
        (unsigned)bins->criterion > PAAC_CRITERION_EXACT) {
        return REFUSE("the scan, partition, residual or criterion is unknown");
    }
    if (bins->lossy && bins->m == PAAC_AUTO && !has_target(options)) {
        return REFUSE("lossy bins need m, a PSNR or a rate");
    }
    if (bins->m != PAAC_AUTO && has_target(options)) {
        return REFUSE("a PSNR or a rate chooses m, so m cannot be given too");
    }
    return PAAC_OK;
}

static paac_status check_method(const paac_encode_options *options, paac_error *error)
{
    const method *functions = method_by_id(options->method);
    const char *name = paac_method_name(options->method);
    if (functions == NULL) {
        return REFUSE("method %d is unknown", (int)options->method);
    }
    if (options->max_error > 0 && options->method != PAAC_METHOD_PREDICT) {
        return REFUSE("%s cannot bound the error of each sample; predict can", name);
    }
    if (has_target(options) && functions->encode_frame == NULL) {
        return REFUSE("%s takes no PSNR or rate; wavelet and bins do", name);
    }
    if (!has_target(options) && functions->encode_tile == NULL) {
        return REFUSE("%s is lossy and needs a PSNR or a rate", name);
    }
    return options->method == PAAC_METHOD_BINS ? check_bins(options, error) : PAAC_OK;
}

paac_status resolve_options(const paac_encode_options *given, paac_encode_options *resolved,
                            paac_error *error)
{
    *resolved = given != NULL ? *given : paac_encode_defaults();
    if (!IS_ZERO(resolved->reserved) || !IS_ZERO(resolved->bins.reserved)) {
        return REFUSE("a reserved option is set; start from paac_encode_defaults()");
    }
    if (!isfinite(resolved->psnr) || resolved->psnr < 0 || !isfinite(resolved->bpp) ||
        resolved->bpp < 0) {
        return REFUSE("a PSNR or a rate must be a positive number");
    }
    if ((resolved->psnr > 0) + (resolved->bpp > 0) + (resolved->max_error > 0) > 1) {
        return REFUSE("give only one of a PSNR, a rate and a maximum error");
    }
    if ((unsigned)resolved->effort > PAAC_EFFORT_BEST) {
        return REFUSE("effort %d is unknown", (int)resolved->effort);
    }
    if (resolved->method == PAAC_METHOD_AUTO) {
        resolved->method = has_target(resolved) ? PAAC_METHOD_WAVELET : LOSSLESS_METHOD;
    }
    return check_method(resolved, error);
}

paac_status check_options_for_shape(const paac_encode_options *options, const paac_shape *shape,
                                    paac_error *error)
{
    TRY(shape_check(shape, error));
    if (options->method == PAAC_METHOD_BINS && options->bins.m > (int32_t)shape->maxval + 1) {
        return REFUSE("m is %" PRId32 ", but maxval %" PRIu32 " allows at most %" PRIu32 " bins",
                      options->bins.m, shape->maxval, shape->maxval + 1);
    }
    return PAAC_OK;
}

grid grid_for(const paac_encode_options *options, const paac_shape *shape)
{
    const method *functions = method_by_id(options->method);
    const uint32_t *sides = functions->side_by_effort;
    return grid_choose(shape->width, shape->height,
                       sides != NULL ? sides[options->effort] : functions->tile_side);
}

bool needs_whole_frame(const paac_encode_options *options)
{
    return has_target(options) || (options->method == PAAC_METHOD_BINS && options->bins.lossy);
}

bool tiles_may_grow(const paac_encode_options *options)
{
    return options->method == PAAC_METHOD_BINS && options->bins.m != PAAC_AUTO;
}
