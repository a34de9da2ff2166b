#include "octree/cells.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/hot.h"
#include "stack/layering.h"

static size_t plane_size(const struct layer *layer)
{
    return (size_t)layer->grid.width * (size_t)layer->grid.height;
}

/* Without their signs, floats are ordered as their bits are, with infinity and NaN last. */
HOT_LOOP static float largest_magnitude(const float *values, size_t count)
{
    uint32_t largest = 0;
#pragma omp simd reduction(max : largest)
    for (size_t i = 0; i < count; i++) {
        uint32_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        bits &= INT32_MAX;
        largest = MAX(largest, bits);
    }
    float magnitude;
    memcpy(&magnitude, &largest, sizeof magnitude);
    return magnitude;
}

static bool read_page(struct octree_cells *cells, float *peak, struct error *err)
{
    struct page *page = &cells->page;
    if (!stack_read(cells->reader, page, &cells->has_ended, err))
        return false;
    if (cells->has_ended)
        return true;
    *peak = largest_magnitude(page->values, plane_size(&page->layer));
    if (!isfinite(*peak))
        return FAIL_IN(err, stack_name(cells->reader), "page %d has a value that is not finite",
                       page->number);
    return stack_check_spacing(cells->reader, page, err);
}

static bool find_peak(struct octree_cells *cells, float *peak, struct error *err)
{
    bool ok = stack_allow_rewind(cells->reader, err);
    while (ok && !cells->has_ended) {
        float of_page = 0;
        ok = read_page(cells, &of_page, err);
        *peak = fmaxf(*peak, of_page);
    }
    cells->has_ended = false;
    return ok && stack_rewind(cells->reader, err)
           && (*peak > 0
               || FAIL_IN(err, stack_name(cells->reader),
                          "the stress is 0 everywhere; load the part"));
}

static bool lay_out(struct octree_cells *cells, struct error *err)
{
    const struct layer *solid = &cells->plan->first;
    struct stack_offset offset;
    struct error mismatch;
    int rim = !layer_align(solid, "", cells->reader, &offset, &mismatch);
    struct layer field = layer_in_unit(stack_first_layer(cells->reader), solid->unit);
    cells->rim = rim;
    cells->first = layer_stepped(&field, -rim);
    cells->first.grid = grid_padded(&field.grid, rim, rim, rim, rim);

    cells->plane = array_new(plane_size(&cells->first), 1);
    cells->highest = array_new((size_t)cells->first.grid.width + 2, 1);
    bool ok = cells->plane && cells->highest;
    for (size_t i = 0; ok && rim && i < COUNT_OF(cells->window); i++) {
        cells->window[i] = array_new(plane_size(&cells->first), 1);
        ok = cells->window[i];
    }
    return ok || FAIL_MEMORY(err);
}

bool octree_cells_open(struct octree_cells *cells, const struct octree_request *request,
                       struct octree_plan *plan, struct error *err)
{
    cells->plan = plan;
    if (!stack_open(&cells->reader, request->stress_path, err))
        return false;
    enum page_kind kind = stack_first_layer(cells->reader)->kind;
    if (kind != KIND_FIELD || stack_is_carved(cells->reader))
        return FAIL_IN(err, stack_name(cells->reader),
                       "is a %s stack; --stress needs a field, such as voxstress writes",
                       stack_is_carved(cells->reader) ? "carved" : page_kind_names[kind]);
    float peak = 0;
    return (!octree_limits_need_peak(request) || find_peak(cells, &peak, err))
           && octree_plan_limits(request, peak, plan, err) && lay_out(cells, err);
}

HOT_LOOP static void raise_above(const float *restrict values, int count, float limit,
                                 uint8_t *restrict grades)
{
#pragma omp simd
    for (int i = 0; i < count; i++)
        grades[i] = (uint8_t)(grades[i] + (fabsf(values[i]) > limit));
}

/* After the last page the plane is void. */
static bool read_plane(struct octree_cells *cells, uint8_t *plane, struct error *err)
{
    float peak = 0;
    if (!cells->has_ended && !read_page(cells, &peak, err))
        return false;
    memset(plane, 0, plane_size(&cells->first));
    if (cells->has_ended)
        return true;
    cells->pages_read++;
    const struct grid *grid = &cells->page.layer.grid;
    for (int row = 0; row < grid->height; row++) {
        const float *values = cells->page.values + (size_t)row * grid->width;
        uint8_t *grades = plane + (size_t)(row + cells->rim) * cells->first.grid.width + cells->rim;
        raise_above(values, grid->width, 0, grades);
        for (int index = 1; index < cells->plan->level_count; index++) {
            float limit = (float)fmin(cells->plan->levels[index].limit, FLT_MAX);
            if (limit < peak)
                raise_above(values, grid->width, limit, grades);
        }
    }
    return true;
}

HOT_LOOP static void fill_row(struct octree_cells *cells, int row)
{
    int width = cells->first.grid.width;
    int last_row = MIN(row + 1, cells->first.grid.height - 1);
    uint8_t *restrict highest = cells->highest + 1;
    memset(highest, 0, (size_t)width);
    for (size_t i = 0; i < COUNT_OF(cells->window); i++) {
        for (int near = MAX(row - 1, 0); near <= last_row; near++) {
            const uint8_t *grades = cells->window[i] + (size_t)near * width;
#pragma omp simd
            for (int x = 0; x < width; x++)
                highest[x] = MAX(highest[x], grades[x]);
        }
    }
    const uint8_t *own = cells->window[1] + (size_t)row * width;
    uint8_t *filled = cells->plane + (size_t)row * width;
#pragma omp simd
    for (int x = 0; x < width; x++) {
        uint8_t beside = MAX(highest[x - 1], highest[x + 1]);
        uint8_t around = MAX(highest[x], beside);
        filled[x] = own[x] ? own[x] : around;
    }
}

bool octree_cells_next(struct octree_cells *cells, bool *is_end, struct error *err)
{
    uint8_t *oldest = cells->window[0];
    cells->window[0] = cells->window[1];
    cells->window[1] = cells->window[2];
    cells->window[2] = oldest;
    if (!read_plane(cells, cells->rim ? oldest : cells->plane, err))
        return false;
    *is_end = cells->planes_given == cells->pages_read + 2 * cells->rim;
    cells->planes_given += !*is_end;
    for (int row = 0; cells->rim && row < cells->first.grid.height; row++)
        fill_row(cells, row);
    return true;
}

void octree_cells_free(struct octree_cells *cells)
{
    for (size_t i = 0; i < COUNT_OF(cells->window); i++)
        free(cells->window[i]);
    free(cells->plane);
    free(cells->highest);
    page_free(&cells->page);
    stack_reader_free(cells->reader);
}
