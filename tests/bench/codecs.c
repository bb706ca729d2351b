#include "bench/codecs.h"

#include <charls/charls.h>
#include <jxl/decode.h>
#include <jxl/encode.h>
#include <zlib.h>

#include "base/integer.h"

static bool paac_encode_with(trial *run, paac_encode_options options)
{
    options.threads = run->threads;
    paac_report report = {0};
    const paac_status status =
        paac_encode(&run->input->image, &options, run->coded, run->capacity, &report, NULL);
    run->size = (size_t)report.bytes;
    return status == PAAC_OK;
}

static bool bins_encode(trial *run)
{
    paac_encode_options options = paac_encode_defaults();
    options.method = PAAC_METHOD_BINS;
    return paac_encode_with(run, options);
}

static bool predict_encode(trial *run)
{
    paac_encode_options options = paac_encode_defaults();
    options.effort = (paac_effort)run->setting;
    options.max_error = run->max_error;
    return paac_encode_with(run, options);
}

static bool any_paac_decode(trial *run)
{
    paac_decode_options options = paac_decode_defaults();
    options.threads = run->threads;
    const paac_image image = {.shape = run->input->image.shape, .samples = run->decoded};
    return paac_decode(run->coded, run->size, &options, &image, NULL) == PAAC_OK;
}

static bool zlib_encode(trial *run)
{
    uLongf size = run->capacity;
    const int status =
        compress2(run->coded, &size, run->input->image.samples, run->input->bytes, run->setting);
    run->size = size;
    return status == Z_OK;
}

static bool zlib_decode(trial *run)
{
    uLongf size = run->input->bytes;
    return uncompress(run->decoded, &size, run->coded, run->size) == Z_OK;
}

static bool charls_encode(trial *run)
{
    const paac_image *image = &run->input->image;
    const charls_frame_info frame = {image->shape.width, image->shape.height,
                                     (int32_t)MAX(bit_length(image->shape.maxval), 2), 1};
    charls_jpegls_encoder *encoder = must(charls_jpegls_encoder_create());
    const bool failed =
        charls_jpegls_encoder_set_frame_info(encoder, &frame) ||
        charls_jpegls_encoder_set_near_lossless(encoder, (int32_t)run->max_error) ||
        charls_jpegls_encoder_set_destination_buffer(encoder, run->coded, run->capacity) ||
        charls_jpegls_encoder_encode_from_buffer(encoder, image->samples, run->input->bytes, 0) ||
        charls_jpegls_encoder_get_bytes_written(encoder, &run->size);
    charls_jpegls_encoder_destroy(encoder);
    return !failed;
}

static bool charls_decode(trial *run)
{
    charls_jpegls_decoder *decoder = must(charls_jpegls_decoder_create());
    const bool failed =
        charls_jpegls_decoder_set_source_buffer(decoder, run->coded, run->size) ||
        charls_jpegls_decoder_read_header(decoder) ||
        charls_jpegls_decoder_decode_to_buffer(decoder, run->decoded, run->input->bytes, 0);
    charls_jpegls_decoder_destroy(decoder);
    return !failed;
}

/* libjxl rescales samples of any other depth, so it is told 8 or 16 bits. */
static JxlPixelFormat jxl_format(const trial *run)
{
    const bool deep = paac_sample_bytes(&run->input->image.shape) == 2;
    return (JxlPixelFormat){1, deep ? JXL_TYPE_UINT16 : JXL_TYPE_UINT8, JXL_NATIVE_ENDIAN, 0};
}

static bool jxl_encode(trial *run)
{
    const paac_image *image = &run->input->image;
    const JxlPixelFormat format = jxl_format(run);
    JxlBasicInfo info;
    JxlEncoderInitBasicInfo(&info);
    info.xsize = image->shape.width;
    info.ysize = image->shape.height;
    info.bits_per_sample = 8 * (uint32_t)paac_sample_bytes(&image->shape);
    info.num_color_channels = 1;
    info.uses_original_profile = JXL_TRUE;
    JxlColorEncoding gray;
    JxlColorEncodingSetToSRGB(&gray, JXL_TRUE);

    JxlEncoder *encoder = must(JxlEncoderCreate(NULL));
    JxlEncoderFrameSettings *frame = JxlEncoderFrameSettingsCreate(encoder, NULL);
    bool failed =
        JxlEncoderSetBasicInfo(encoder, &info) || JxlEncoderSetColorEncoding(encoder, &gray) ||
        JxlEncoderSetFrameLossless(frame, JXL_TRUE) ||
        JxlEncoderFrameSettingsSetOption(frame, JXL_ENC_FRAME_SETTING_EFFORT, run->setting) ||
        JxlEncoderAddImageFrame(frame, &format, image->samples, run->input->bytes);
    JxlEncoderCloseInput(encoder);
    uint8_t *next = run->coded;
    size_t room = run->capacity;
    failed = failed || JxlEncoderProcessOutput(encoder, &next, &room);
    run->size = run->capacity - room;
    JxlEncoderDestroy(encoder);
    return !failed;
}

static bool jxl_decode(trial *run)
{
    const JxlPixelFormat format = jxl_format(run);
    JxlDecoder *decoder = must(JxlDecoderCreate(NULL));
    const bool failed =
        JxlDecoderSubscribeEvents(decoder, JXL_DEC_FULL_IMAGE) ||
        JxlDecoderSetInput(decoder, run->coded, run->size) ||
        JxlDecoderProcessInput(decoder) != JXL_DEC_NEED_IMAGE_OUT_BUFFER ||
        JxlDecoderSetImageOutBuffer(decoder, &format, run->decoded, run->input->bytes) ||
        JxlDecoderProcessInput(decoder) != JXL_DEC_FULL_IMAGE;
    JxlDecoderDestroy(decoder);
    return !failed;
}

const codec codecs[CODEC_COUNT] = {
    {"jpeg-ls", 0, true, charls_encode, charls_decode},
    {"zlib-6", 6, false, zlib_encode, zlib_decode},
    {"zlib-9", 9, false, zlib_encode, zlib_decode},
    {"jxl-3", 3, false, jxl_encode, jxl_decode},
    {"jxl-7", 7, false, jxl_encode, jxl_decode},
    {"jxl-9", 9, false, jxl_encode, jxl_decode},
    {"bins", 0, false, bins_encode, any_paac_decode},
    {"fast", PAAC_EFFORT_FAST, true, predict_encode, any_paac_decode},
    {"default", PAAC_EFFORT_DEFAULT, true, predict_encode, any_paac_decode},
    {"best", PAAC_EFFORT_BEST, true, predict_encode, any_paac_decode},
};
