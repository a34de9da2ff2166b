#include "distance/plane.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "base/array.h"

enum {
    CACHE_LINE = 64,
    HUGE_PAGE = 2 << 20
};

static const struct distance_kernels *kernels_for(enum simd simd)
{
#ifdef __x86_64__
    if (simd == SIMD_AVX512)
        return &distance_kernels_avx512;
    if (simd == SIMD_AVX2)
        return &distance_kernels_avx2;
#endif
    (void)simd;
    return &distance_kernels_portable;
}

static size_t round_up(size_t value, size_t step)
{
    return (value + step - 1) / step * step;
}

/* An odd number of cache lines, so that neighbouring lines do not evict each other. */
static size_t stride_for(int length)
{
    return round_up((size_t)length + LINE_MARGIN, 2 * (size_t)BAND_ROWS) + BAND_ROWS;
}

static bool reserve(struct plane_workspace *workspace, size_t count)
{
    if (count <= workspace->capacity)
        return true;
    plane_workspace_free(workspace);
    size_t alignment = count * sizeof(double) >= HUGE_PAGE / 2 ? HUGE_PAGE : CACHE_LINE;
    size_t size = round_up(count * sizeof(double), alignment);
    workspace->memory = aligned_alloc(alignment, size);
    if (!workspace->memory)
        return false;
    if (alignment == HUGE_PAGE) /* a band reads one cache line from every column */
        (void)madvise(workspace->memory, size, MADV_HUGEPAGE);
    memset(workspace->memory, 0, size);
    workspace->capacity = count;
    return true;
}

/* Fills 2 * stride values and returns their middle. */
static const double *tabulate_squares(double *table, size_t stride, double pitch)
{
    for (size_t i = 0; i < 2 * stride; i++) {
        double length = ((double)i - (double)stride) * pitch;
        table[i] = length * length;
    }
    return table + stride;
}

size_t plane_room(const struct grid *grid)
{
    return (size_t)grid->width * (size_t)grid->height + LINE_MARGIN;
}

bool plane_solve(const struct plane *plane, struct plane_workspace *workspace, float *distances)
{
    const struct distance_kernels *kernels = kernels_for(plane->simd);
    const struct grid *grid = plane->grid;
    size_t column_stride = stride_for(grid->height);
    size_t row_stride = stride_for(grid->width);
    size_t whole_width = round_up((size_t)grid->width, BAND_ROWS);
    size_t table_size = 2 * MAX(column_stride, row_stride);
    size_t band_size = LINE_MARGIN + MAX(BAND_ROWS * row_stride, column_stride);
    if (!reserve(workspace, table_size + band_size + whole_width * column_stride))
        return false;
    double *table = workspace->memory;
    double *band = table + table_size + LINE_MARGIN;
    double *columns = table + table_size + band_size;

    struct line line = { .length = grid->height };
    line.squares = tabulate_squares(table, column_stride, grid->dy);
    for (int x = 0; x < grid->width; x++) {
        double *column = columns + (size_t)x * column_stride;
        line.spans = runs_row(plane->columns, x);
        if (plane->gaps)
            kernels->spread_column(&line, plane->gaps + (size_t)x * (size_t)grid->height, plane->dz,
                                   band, column);
        else
            kernels->measure_column(&line, column);
    }

    line.length = grid->width;
    line.squares = tabulate_squares(table, row_stride, grid->dx);
    for (int y = 0; y < grid->height; y++) {
        if (y % BAND_ROWS == 0)
            kernels->gather_band(columns + y, column_stride, (int)whole_width, band, row_stride);
        line.spans = runs_row(plane->rows, y);
        kernels->finish_row(&line, band + (size_t)(y % BAND_ROWS) * row_stride, plane->limit,
                            distances + (size_t)y * (size_t)grid->width);
    }
    return true;
}

void plane_workspace_free(struct plane_workspace *workspace)
{
    free(workspace->memory);
    *workspace = (struct plane_workspace){ 0 };
}
