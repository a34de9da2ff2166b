/* The vector code of the distance transform. Every level gives the same bits. */
#ifndef LITHOPIPE_DISTANCE_KERNELS_H
#define LITHOPIPE_DISTANCE_KERNELS_H

#include "base/cpu.h"
#include "raster/runs.h"

/* A squared distance to nothing. It is finite, so that its low bits can carry an index. */
#define NO_DISTANCE 1e300

enum {
    NO_GAP = 1 << 28, /* from here up, a gap in layers means that the phase never changes */
    LINE_MARGIN = 32, /* how far the kernels may reach beyond each end of a line */
    BAND_ROWS = 8
};

/* A row or a column of a page. */
struct line {
    int length;
    struct row spans;      /* where it is solid */
    const double *squares; /* of i pitches, for i within length + LINE_MARGIN either side of 0 */
};

/* Below, `costs` are squared distances so far. They have margins, and are changed. */
struct distance_kernels {
    /* Squared distances within the column alone. */
    void (*measure_column)(const struct line *column, double *result);

    /* Squared distances within the upright plane of the column, from gaps in layers. */
    void (*spread_column)(const struct line *column, const int32_t *gaps, double dz, double *costs,
                          double *result);

    /* Transposes the first BAND_ROWS values of `width` columns, a multiple of BAND_ROWS. */
    void (*gather_band)(const double *columns, size_t column_stride, int width, double *rows,
                        size_t row_stride);

    /* Signed distances, no further from 0 than the limit. */
    void (*finish_row)(const struct line *row, double *costs, double limit, float *result);
};

extern const struct distance_kernels distance_kernels_portable;
#ifdef __x86_64__
extern const struct distance_kernels distance_kernels_avx2;
extern const struct distance_kernels distance_kernels_avx512;
#endif

#endif
