#include "radon/ramp.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"

bool ramp_buffer_prepare(struct ramp_buffer *buffer, const struct ramp_filter *filter,
                         struct error *err)
{
    if (!buffer->row)
        buffer->row = fftwf_alloc_real(filter->size);
    if (!buffer->spectrum)
        buffer->spectrum = fftwf_alloc_complex(filter->size / 2 + 1);
    return (buffer->row && buffer->spectrum) || FAIL_MEMORY(err);
}

void ramp_buffer_free(struct ramp_buffer *buffer)
{
    fftwf_free(buffer->row);
    fftwf_free(buffer->spectrum);
}

/* Sampling |k| itself would lose the lowest band and shift every value, so start from its kernel.
 */
static void find_response(struct ramp_filter *filter, struct ramp_buffer *buffer, double du,
                          double cutoff)
{
    for (int i = 0; i < filter->size; i++) {
        double distance = M_PI * MIN(i, filter->size - i);
        buffer->row[i] = i % 2 == 1 ? (float)(-1 / (distance * distance)) : 0;
    }
    buffer->row[0] = 0.25F;
    fftwf_execute(filter->to_spectrum);
    for (int i = 0; i <= filter->size / 2; i++) {
        double window = cutoff > 0 ? exp(-pow(2.0 * i / filter->size / cutoff, 4)) : 1;
        filter->response[i] = (float)(buffer->spectrum[i][0] * window * M_PI / du / filter->size);
    }
}

bool ramp_filter_create(struct ramp_filter *filter, int columns, double du, double cutoff,
                        struct error *err)
{
    int size = 16;
    while (size < 2 * columns)
        size *= 2;
    if (size / 4 * 3 >= 2 * columns)
        size = size / 4 * 3;
    *filter = (struct ramp_filter){ .columns = columns, .size = size };
    filter->response = array_new(size / 2 + 1, sizeof *filter->response);
    struct ramp_buffer buffer = { 0 };
    bool ok = (filter->response || FAIL_MEMORY(err)) && ramp_buffer_prepare(&buffer, filter, err);
    if (ok) {
        /* A measured plan could differ from run to run, and so could its rounding. */
        filter->to_spectrum =
            fftwf_plan_dft_r2c_1d(size, buffer.row, buffer.spectrum, FFTW_ESTIMATE);
        filter->from_spectrum =
            fftwf_plan_dft_c2r_1d(size, buffer.spectrum, buffer.row, FFTW_ESTIMATE);
        ok = (filter->to_spectrum && filter->from_spectrum) || FAIL_MEMORY(err);
    }
    if (ok)
        find_response(filter, &buffer, du, cutoff);
    ramp_buffer_free(&buffer);
    return ok;
}

void ramp_filter_free(struct ramp_filter *filter)
{
    if (filter->to_spectrum)
        fftwf_destroy_plan(filter->to_spectrum);
    if (filter->from_spectrum)
        fftwf_destroy_plan(filter->from_spectrum);
    free(filter->response);
}

void ramp_filter_apply(const struct ramp_filter *filter, struct ramp_buffer *buffer, float *row,
                       int stride)
{
    for (int i = 0; i < filter->columns; i++)
        buffer->row[i] = row[(size_t)i * stride];
    memset(buffer->row + filter->columns, 0, (filter->size - filter->columns) * sizeof(float));
    fftwf_execute_dft_r2c(filter->to_spectrum, buffer->row, buffer->spectrum);
    for (int i = 0; i <= filter->size / 2; i++) {
        buffer->spectrum[i][0] *= filter->response[i];
        buffer->spectrum[i][1] *= filter->response[i];
    }
    fftwf_execute_dft_c2r(filter->from_spectrum, buffer->spectrum, buffer->row);
    for (int i = 0; i < filter->columns; i++)
        row[(size_t)i * stride] = buffer->row[i];
}
