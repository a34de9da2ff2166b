#include "surface/plane.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/hot.h"

bool sample_plane_open(struct sample_plane *plane, const struct layer *layer, struct error *err)
{
    plane->width = layer->grid.width + 2;
    plane->height = layer->grid.height + 2;
    plane->stride = (size_t)plane->width + sizeof(uint64_t);
    size_t size = plane->stride * (size_t)plane->height;
    bool has_values = layer->kind == KIND_GREY || layer->kind == KIND_FIELD;
    plane->solid = array_new(size, 1);
    plane->values = has_values ? array_new(size, sizeof(float)) : NULL;
    if (!plane->solid || (has_values && !plane->values))
        return FAIL_MEMORY(err);
    sample_plane_clear(plane);
    return true;
}

/* Returns whether all are numbers. */
HOT_LOOP static bool load_field_row(const float *restrict source, int width, float level,
                                    float *restrict values, uint8_t *restrict solid)
{
    int broken = 0;
#pragma omp simd reduction(| : broken)
    for (int x = 0; x < width; x++) {
        values[x] = source[x] - level;
        solid[x] = source[x] > level ? SOLID : 0;
        broken |= isnan(source[x]);
    }
    return !broken;
}

HOT_LOOP static void split_grey_row(int width, float level, float *restrict values,
                                    uint8_t *restrict pixels)
{
#pragma omp simd
    for (int x = 0; x < width; x++) {
        values[x] = (float)pixels[x] - level;
        pixels[x] = values[x] > 0 ? SOLID : 0;
    }
}

bool sample_plane_load(struct sample_plane *plane, const struct page *page, double level,
                       struct error *err)
{
    const struct grid *grid = &page->layer.grid;
    for (int row = 0; row < grid->height; row++) {
        size_t start = (size_t)(grid->height - row) * plane->stride + 1;
        if (page->layer.kind != KIND_FIELD)
            row_to_pixels(runs_row(&page->runs, row), grid->width, plane->solid + start);
        if (page->layer.kind == KIND_GREY)
            split_grey_row(grid->width, (float)level, plane->values + start, plane->solid + start);
        if (page->layer.kind == KIND_FIELD
            && !load_field_row(page->values + (size_t)row * grid->width, grid->width, (float)level,
                               plane->values + start, plane->solid + start))
            return FAIL(err, "page %d has a value that is not a number", page->number);
    }
    return true;
}

void sample_plane_clear(struct sample_plane *plane)
{
    size_t size = plane->stride * (size_t)plane->height;
    memset(plane->solid, 0, size);
    for (size_t i = 0; plane->values && i < size; i++)
        plane->values[i] = -INFINITY;
}

void sample_plane_free(struct sample_plane *plane)
{
    free(plane->solid);
    free(plane->values);
}
