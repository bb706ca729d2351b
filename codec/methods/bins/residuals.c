#include "methods/bins/residuals.h"

#include "entropy/range_coder.h"
#include "entropy/raw_bits.h"

static void encode_fixed(const partition *cut, const paac_survey *survey, buffer *out)
{
    const double bits = partition_residual_bits(cut, &survey->histogram, PAAC_RESIDUAL_FIXED);
    const size_t size = (size_t)divide_up((uint64_t)bits, 8);
    bit_writer writer = {.next = buffer_reserve(out, size + BIT_WRITER_SLACK)};
    if (writer.next == NULL) {
        return;
    }
    const interval *bins = cut->bins;
    const uint16_t *symbols = survey->symbols;
    const uint16_t *values = survey->values;
    for (size_t t = 0, n = survey->n; t < n; t++) {
        const interval bin = bins[symbols[t]];
        bits_put(&writer, values[t] - bin.first, residual_width(bin));
    }
    out->size += size;
}

static bool decode_fixed(const partition *cut, cursor bytes, uint16_t *symbols, size_t n)
{
    bit_reader reader = {.data = bytes.data, .size = bytes.size};
    for (size_t t = 0; t < n; t++) {
        const interval bin = cut->bins[symbols[t]];
        const uint32_t value = bin.first + bits_get(&reader, residual_width(bin));
        if (value >= bin.end) {
            return false;
        }
        symbols[t] = (uint16_t)value;
    }
    return divide_up(reader.position, 8) == bytes.size;
}

static void encode_exact(const partition *cut, const paac_survey *survey, buffer *out)
{
    buffer stream = {0};
    range_encoder coder = range_encoder_on(&stream);
    for (size_t t = 0; t < survey->n; t++) {
        const interval bin = cut->bins[survey->symbols[t]];
        range_encode(&coder, uniform_share(survey->values[t] - bin.first, interval_size(bin)));
    }
    range_encoder_finish(coder);
    buffer_append(out, stream.data, stream.size);
    out->failed |= stream.failed;
    buffer_free(&stream);
}

static bool decode_exact(const partition *cut, cursor bytes, uint16_t *symbols, size_t n)
{
    range_decoder coder = range_decoder_on(bytes);
    for (size_t t = 0; t < n; t++) {
        const interval bin = cut->bins[symbols[t]];
        uint32_t place = 0;
        if (!range_decode_uniform(&coder, interval_size(bin), &place)) {
            return false;
        }
        symbols[t] = (uint16_t)(bin.first + place);
    }
    return range_decoder_at_end(&coder);
}

void residuals_encode(const bins_header *header, const paac_survey *survey, buffer *out)
{
    if (header->residual == PAAC_RESIDUAL_FIXED) {
        encode_fixed(&header->cut, survey, out);
    } else {
        encode_exact(&header->cut, survey, out);
    }
}

bool residuals_decode(const bins_header *header, cursor bytes, uint16_t *symbols, size_t n)
{
    return header->residual == PAAC_RESIDUAL_FIXED ? decode_fixed(&header->cut, bytes, symbols, n)
                                                   : decode_exact(&header->cut, bytes, symbols, n);
}
