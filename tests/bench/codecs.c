#include "bench/codecs.h"

#include <charls/charls.h>
#include <jxl/decode.h>
#include <jxl/encode.h>
#include <zlib.h>

#include "base/integer.h"
#include "base/samples.h"
#include "imageio/reader.h"
#include "imageio/writer.h"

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

/* Through the tool's own writer and reader, as `paac compare` does. */
static bool png_encode(trial *run)
{
    const paac_image *image = &run->input->image;
    image_writer writer = {.format = write_format_named("png"),
                           .file = must(fmemopen(run->coded, run->capacity, "wb")),
                           .name = "memory",
                           .smallest = true};
    const bool failed =
        writer_begin_frame(&writer, &image->shape, &(frame_metadata){0}, NULL) ||
        writer_write_rows(&writer, image->samples, image->stride, image->shape.height, NULL) ||
        writer_finish(&writer, NULL);
    writer_close(&writer);
    run->size = (size_t)ftell(writer.file);
    return fclose(writer.file) == 0 && !failed;
}

static bool png_decode(trial *run)
{
    buffer copy = {0};
    buffer_append(&copy, run->coded, run->size);
    input in = input_from_buffer(copy);
    const read_options options = read_defaults();
    plane samples = {0};
    const bool done = load_plane_from(&in, &options, &samples, NULL) == PAAC_OK;
    if (done) {
        samples_export(&samples, &run->input->image.shape, run->decoded, run->input->image.stride);
    }
    plane_free(&samples);
    input_close(&in);
    return done;
}

#define PREDICT "paac best, default, fast"
#define JXL "JPEG XL 9, 7, 3"

const codec codecs[CODEC_COUNT] = {
    {"fast", PREDICT, PAAC_EFFORT_FAST, true, predict_encode, any_paac_decode},
    {"default", PREDICT, PAAC_EFFORT_DEFAULT, true, predict_encode, any_paac_decode},
    {"best", PREDICT, PAAC_EFFORT_BEST, true, predict_encode, any_paac_decode},
    {"bins", "paac bins", 0, false, bins_encode, any_paac_decode},
    [JPEG_LS] = {"jpeg-ls", "JPEG-LS", 0, true, charls_encode, charls_decode},
    {"jxl-3", JXL, 3, false, jxl_encode, jxl_decode},
    {"jxl-7", JXL, 7, false, jxl_encode, jxl_decode},
    [JXL_9] = {"jxl-9", JXL, 9, false, jxl_encode, jxl_decode},
    {"png", "PNG", 0, false, png_encode, png_decode},
    {"zlib-6", "zlib 9, 6", 6, false, zlib_encode, zlib_decode},
    {"zlib-9", "zlib 9, 6", 9, false, zlib_encode, zlib_decode},
};
