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

static size_t tables_size(int length, int lanes)
{
    return 2 * stride_for(length) * (1 + (size_t)lanes);
}

/* A line's tables, which are only filled if `memory` does not hold them from the last page. */
static struct line line_for(int length, double pitch, int lanes, double *memory, bool is_filled)
{
    size_t stride = stride_for(length);
    double *windows = memory + 2 * stride;
    for (size_t i = 0; !is_filled && i < 2 * stride; i++) {
        for (int lane = 0; lane < lanes; lane++) {
            double offset = ((double)(i + lane) - (double)stride) * pitch;
            windows[i * lanes + lane] = offset * offset;
        }
        memory[i] = windows[i * lanes];
    }
    return (struct line){
        .length = length,
        .squares = memory + stride,
        .windows = windows + stride * lanes,
    };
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
    size_t column_tables = tables_size(grid->height, kernels->lanes);
    size_t table_size = column_tables + tables_size(grid->width, kernels->lanes);
    size_t band_size = LINE_MARGIN + MAX(BAND_ROWS * row_stride, column_stride);
    if (!reserve(workspace, table_size + band_size + whole_width * column_stride))
        return false;
    double *table = workspace->memory;
    double *band = table + table_size + LINE_MARGIN;
    double *columns = table + table_size + band_size;

    const struct grid *last = &workspace->grid;
    bool is_filled = last->width == grid->width && last->height == grid->height
                     && last->dx == grid->dx && last->dy == grid->dy;
    workspace->grid = *grid;

    struct line line = line_for(grid->height, grid->dy, kernels->lanes, table, is_filled);
    for (int x = 0; x < grid->width; x++) {
        double *column = columns + (size_t)x * column_stride;
        line.spans = runs_row(plane->columns, x);
        if (plane->gaps)
            kernels->spread_column(&line, plane->gaps + (size_t)x * (size_t)grid->height, plane->dz,
                                   band, column);
        else
            kernels->measure_column(&line, column);
    }

    line = line_for(grid->width, grid->dx, kernels->lanes, table + column_tables, is_filled);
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
