#include "container/output.h"

#include "base/error.h"
#include "base/integer.h"
#include "base/samples.h"

static paac_status send(output *out, const buffer *bytes, paac_error *error)
{
    if (bytes->failed) {
        return FAIL_MEMORY(error);
    }
    if (bytes->size > 0 && !out->write(out->context, bytes->data, bytes->size)) {
        return FAIL(error, PAAC_ERROR_IO, "the output could not be written");
    }
    out->report.bytes += bytes->size;
    return PAAC_OK;
}

static paac_status send_and_free(output *out, buffer *bytes, paac_error *error)
{
    const paac_status status = send(out, bytes, error);
    buffer_free(bytes);
    return status;
}

paac_status output_frame(output *out, const frame_header *header, const buffer *metadata,
                         paac_method used, paac_error *error)
{
    buffer record = {0};
    if (header->index == 0) {
        put_signature(&record);
    }
    if (header->index == 0 || header->max_error > 0) {
        out->report.method = used; /* a lossy frame outranks lossless ones */
    }
    out->report.pixels += shape_pixels(&header->shape);
    put_frame_header(&record, header);
    TRY(send_and_free(out, &record, error));
    return send(out, metadata, error);
}

paac_status output_tile(output *out, const frame_header *frame, const finished_tile *tile,
                        paac_error *error)
{
    const coded_tile *coded = &tile->coded;
    paac_report *report = &out->report;
    if (frame->index == 0 && tile->header.index == 0) {
        report->m = coded->m;
        report->k = coded->k;
    }
    report->bic_bits += coded->bic_bits;
    report->residual_bits += coded->residual_bits;
    report->max_error = MAX(report->max_error, coded->loss.max_error);
    const double peak = frame->shape.maxval;
    out->relative_error += coded->loss.squared_error / (peak * peak);

    buffer record = {0};
    put_tile_header(&record, frame->index, &tile->header);
    TRY(send_and_free(out, &record, error));
    return send(out, &coded->bytes, error);
}

paac_status output_end(output *out, paac_error *error)
{
    out->report.crit_bits = out->report.bic_bits + out->report.residual_bits;
    out->report.psnr = psnr_of(out->relative_error, out->report.pixels, 1);
    buffer record = {0};
    buffer_put_u8(&record, END_TAG);
    return send_and_free(out, &record, error);
}
