/* The windowed ramp filter |k| exp(-(k / k0)^4): equation 3 of Kelly et al. */
#ifndef LITHOPIPE_RADON_RAMP_H
#define LITHOPIPE_RADON_RAMP_H

#include <fftw3.h>

#include "base/error.h"

#define RAMP_USUAL_CUTOFF 0.8

/* Zero-initialise it. Threads can share one, but only one at a time may create or free any. */
struct ramp_filter {
    int columns;
    int size; /* of the transform, padded so that a row does not wrap round */
    float *response;
    fftwf_plan to_spectrum;
    fftwf_plan from_spectrum;
};

/* One for each thread. Zero-initialise it. */
struct ramp_buffer {
    float *row;
    fftwf_complex *spectrum;
};

/*
 * k0 is `cutoff` times the Nyquist frequency; 0 means no window. The filter is scaled so that line
 * integrals over half or whole turns, filtered and averaged over the angles, give the image back.
 */
bool ramp_filter_create(struct ramp_filter *filter, int columns, double du, double cutoff,
                        struct error *err);
void ramp_filter_free(struct ramp_filter *filter);

bool ramp_buffer_prepare(struct ramp_buffer *buffer, const struct ramp_filter *filter,
                         struct error *err);
void ramp_buffer_free(struct ramp_buffer *buffer);

/* Filters in place a row whose values are `stride` floats apart. */
void ramp_filter_apply(const struct ramp_filter *filter, struct ramp_buffer *buffer, float *row,
                       int stride);

#endif
