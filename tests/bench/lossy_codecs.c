#include "bench/lossy_codecs.h"

#include <avif/avif.h>
#include <math.h>
#include <openjpeg.h>
#include <string.h>

#include "base/bytes.h"
#include "base/integer.h"
#include "base/samples.h"

static bool wavelet_encode(trial *run, double bpp)
{
    paac_encode_options options = paac_encode_defaults();
    options.effort = (paac_effort)run->setting;
    options.bpp = bpp;
    paac_report report = {.bytes = 0};
    const bool done = paac_encode(&run->input->image, &options, run->coded, run->capacity, &report,
                                  NULL) == PAAC_OK;
    run->size = (size_t)report.bytes;
    return done && 8 * (double)run->size <= bpp * (double)report.pixels;
}

static bool wavelet_decode(trial *run)
{
    paac_image image = run->input->image;
    image.samples = run->decoded;
    return paac_decode(run->coded, run->size, NULL, &image, NULL) == PAAC_OK;
}

/* ---- OpenJPEG, as `opj_compress -I -r RATIO` writes a bare codestream ---- */

static OPJ_SIZE_T write_stream(void *bytes, OPJ_SIZE_T size, void *context)
{
    trial *run = context;
    if (size > run->capacity - run->size) {
        return (OPJ_SIZE_T)-1;
    }
    memcpy(run->coded + run->size, bytes, size);
    run->size += size;
    return size;
}

static OPJ_SIZE_T read_stream(void *bytes, OPJ_SIZE_T size, void *context)
{
    cursor *in = context;
    const size_t taken = MIN(size, in->size);
    if (taken == 0) {
        return (OPJ_SIZE_T)-1;
    }
    memcpy(bytes, cursor_take(in, taken), taken);
    return taken;
}

static opj_image_t *openjpeg_image(const plane *samples)
{
    opj_image_cmptparm_t gray = {.dx = 1,
                                 .dy = 1,
                                 .w = samples->width,
                                 .h = samples->height,
                                 .prec = bit_length(samples->maxval)};
    opj_image_t *image = must(opj_image_create(1, &gray, OPJ_CLRSPC_GRAY));
    image->x1 = samples->width;
    image->y1 = samples->height;
    for (size_t i = 0; i < plane_pixels(samples); i++) {
        image->comps[0].data[i] = samples->samples[i];
    }
    return image;
}

static bool openjpeg_encode(trial *run, double bpp)
{
    const plane *samples = &run->input->samples;
    opj_cparameters_t settings;
    opj_set_default_encoder_parameters(&settings);
    settings.irreversible = 1;
    settings.cp_disto_alloc = 1;
    settings.tcp_numlayers = 1;
    settings.tcp_rates[0] = (float)(bit_length(samples->maxval) / bpp);
    settings.numresolution =
        MIN(settings.numresolution, (int)bit_length(MIN(samples->width, samples->height)));
    opj_image_t *image = openjpeg_image(samples);
    opj_codec_t *coder = must(opj_create_compress(OPJ_CODEC_J2K));
    opj_stream_t *stream = must(opj_stream_default_create(OPJ_FALSE));
    opj_stream_set_write_function(stream, write_stream);
    opj_stream_set_user_data(stream, run, NULL);
    run->size = 0;
    const bool done = opj_setup_encoder(coder, &settings, image) &&
                      opj_start_compress(coder, image, stream) && opj_encode(coder, stream) &&
                      opj_end_compress(coder, stream);
    opj_stream_destroy(stream);
    opj_destroy_codec(coder);
    opj_image_destroy(image);
    return done;
}

static void store_openjpeg_samples(const OPJ_INT32 *from, const trial *run)
{
    const size_t count = plane_pixels(&run->input->samples);
    const OPJ_INT32 maxval = (OPJ_INT32)run->input->samples.maxval;
    uint8_t *narrow = run->decoded;
    uint16_t *wide = run->decoded;
    for (size_t i = 0; i < count && maxval <= UINT8_MAX; i++) {
        narrow[i] = (uint8_t)MIN(from[i], maxval);
    }
    for (size_t i = 0; i < count && maxval > UINT8_MAX; i++) {
        wide[i] = (uint16_t)MIN(from[i], maxval);
    }
}

static bool openjpeg_decode(trial *run)
{
    opj_dparameters_t settings;
    opj_set_default_decoder_parameters(&settings);
    cursor in = {.data = run->coded, .size = run->size};
    opj_image_t *image = NULL;
    opj_codec_t *coder = must(opj_create_decompress(OPJ_CODEC_J2K));
    opj_stream_t *stream = must(opj_stream_default_create(OPJ_TRUE));
    opj_stream_set_read_function(stream, read_stream);
    opj_stream_set_user_data(stream, &in, NULL);
    opj_stream_set_user_data_length(stream, run->size);
    const bool done = opj_setup_decoder(coder, &settings) &&
                      opj_read_header(stream, coder, &image) && opj_decode(coder, stream, image) &&
                      opj_end_decompress(coder, stream);
    if (done) {
        store_openjpeg_samples(image->comps[0].data, run);
    }
    opj_stream_destroy(stream);
    opj_destroy_codec(coder);
    opj_image_destroy(image);
    return done;
}

/* ---- AVIF, as `avifenc -y 400 -s 4 -a tune=psnr --min Q --max Q` ---- */

static bool avif_encode_at(trial *run, const avifImage *image, int quantiser)
{
    avifEncoder *coder = must(avifEncoderCreate());
    coder->speed = run->setting;
    coder->minQuantizer = quantiser;
    coder->maxQuantizer = quantiser;
    (void)avifEncoderSetCodecSpecificOption(coder, "tune", "psnr");
    avifRWData file = AVIF_DATA_EMPTY;
    run->size = 0;
    const bool done = avifEncoderWrite(coder, image, &file) == AVIF_RESULT_OK &&
                      write_stream(file.data, file.size, run) == file.size;
    avifRWDataFree(&file);
    avifEncoderDestroy(coder);
    return done;
}

/* libavif has no rate control, so this moves the quantiser until the size is near. */
static bool avif_encode(trial *run, double bpp)
{
    enum { FINEST = 1, COARSEST = 63, STEPS_AN_OCTAVE = 13 };
    const plane *samples = &run->input->samples;
    if (samples->maxval != UINT8_MAX) {
        return false;
    }
    avifImage *image =
        must(avifImageCreate(samples->width, samples->height, 8, AVIF_PIXEL_FORMAT_YUV400));
    image->yuvPlanes[AVIF_CHAN_Y] = run->input->image.samples;
    image->yuvRowBytes[AVIF_CHAN_Y] = samples->width;
    /* The next quantiser lies strictly between those found too fine and too coarse. */
    double fine = FINEST - 1;
    double coarse = COARSEST + 1;
    double quantiser = 22 - STEPS_AN_OCTAVE * log2(bpp);
    bool done = true;
    for (double octaves = 1; done && fabs(octaves) > 0.12 && coarse - fine > 1;) {
        quantiser = CLAMP(round(quantiser), fine + 1, coarse - 1);
        done = avif_encode_at(run, image, (int)quantiser);
        octaves = log2(8 * (double)run->size / (double)plane_pixels(samples) / bpp);
        *(octaves > 0 ? &fine : &coarse) = quantiser;
        /* The scale is steeper at both of its ends. */
        quantiser += octaves * MIN(STEPS_AN_OCTAVE, 2 + MIN(quantiser, COARSEST - quantiser) / 2);
    }
    avifImageDestroy(image);
    return done;
}

static bool avif_decode(trial *run)
{
    avifDecoder *coder = must(avifDecoderCreate());
    const bool done = avifDecoderSetIOMemory(coder, run->coded, run->size) == AVIF_RESULT_OK &&
                      avifDecoderParse(coder) == AVIF_RESULT_OK &&
                      avifDecoderNextImage(coder) == AVIF_RESULT_OK;
    const size_t width = run->input->samples.width;
    for (size_t y = 0; y < run->input->samples.height && done; y++) {
        memcpy((uint8_t *)run->decoded + y * width,
               coder->image->yuvPlanes[AVIF_CHAN_Y] + y * coder->image->yuvRowBytes[AVIF_CHAN_Y],
               width);
    }
    avifDecoderDestroy(coder);
    return done;
}

const lossy_codec lossy_codecs[LOSSY_CODEC_COUNT] = {
    {"openjpeg", 0, false, openjpeg_encode, openjpeg_decode},
    {"fast", PAAC_EFFORT_FAST, false, wavelet_encode, wavelet_decode},
    {"default", PAAC_EFFORT_DEFAULT, false, wavelet_encode, wavelet_decode},
    {"best", PAAC_EFFORT_BEST, false, wavelet_encode, wavelet_decode},
    {"avif", 4, true, avif_encode, avif_decode},
};
