#include "distance/surfels.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"

enum {
    BORDER = 2,
    HALF = 128
};

/* Four padded pages. Crossings are sought in the second, and from it to the third. */
struct coverage {
    const uint8_t *planes[4];
    ptrdiff_t stride;
};

/* The place is in voxels, and the normal of any length. One of no length is left out. */
static bool add_surfel(struct surfels *surfels, const struct layer *layer, const double place[3],
                       const double normal[3])
{
    const double pitch[3] = { layer->grid.dx, layer->grid.dy, layer->dz };
    double length = sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]);
    if (!isnormal(length))
        return true;
    if (!ARRAY_RESERVE(surfels->items, surfels->capacity, surfels->count + 1))
        return false;
    struct surfel *surfel = &surfels->items[surfels->count++];
    for (int axis = 0; axis < 3; axis++) {
        surfel->position[axis] = (float)(place[axis] * pitch[axis]);
        surfel->normal[axis] = (float)(normal[axis] / length);
    }
    return true;
}

static bool add_samples(const struct page *page, int number, bool is_2d, struct surfels *surfels)
{
    const struct layer *layer = &page->layer;
    const double pitch[3] = { layer->grid.dx, -layer->grid.dy, layer->dz }; /* rows run down y */
    for (size_t i = 0; i < page->sample_count; i++) {
        const struct surface_sample *sample = &page->samples[i];
        int axis = sample->axis == 0 ? 0 : sample->axis == 1 ? 1 : 2;
        if (is_2d && axis == 2)
            continue;
        double place[3] = { sample->column, sample->row, number };
        double normal[3] = { sample->normal[0], -sample->normal[1], is_2d ? 0 : sample->normal[2] };
        place[axis] += sample->depth / pitch[axis];
        if (!add_surfel(surfels, layer, place, normal))
            return false;
    }
    return true;
}

/* Marks the solid pixels that no sample closes on one side: 1 is above, and -1 below. */
static bool mark_open(const struct page *page, const struct runs *mask, float side,
                      struct bytes *marks)
{
    size_t width = (size_t)mask->width;
    bytes_clear(marks);
    uint8_t *pixels = bytes_reserve(marks, width * (size_t)mask->height);
    if (!pixels)
        return false;
    for (int y = 0; y < mask->height; y++)
        row_to_pixels(runs_row(mask, y), mask->width, pixels + (size_t)y * width);
    for (size_t i = 0; i < page->sample_count; i++) {
        const struct surface_sample *sample = &page->samples[i];
        bool is_on_page = sample->column >= 0 && sample->column < (float)mask->width
                          && sample->row >= 0 && sample->row < (float)mask->height;
        if (is_on_page && sample->axis == 2 && sample->normal[2] * side > 0
            && sample->depth * side >= 0)
            pixels[(size_t)sample->row * width + (size_t)sample->column] = 0;
    }
    return true;
}

/* A selection of pages cuts through the solid, and has no samples on the cut. */
static bool close_cut(const struct surfel_finder *finder, double z, struct surfels *surfels)
{
    const uint8_t *is_open = finder->open_marks.data;
    for (int y = 0; y < finder->layer.grid.height; y++) {
        for (int x = 0; x < finder->layer.grid.width; x++) {
            if (*is_open++
                && !add_surfel(surfels, &finder->layer, (double[]){ x, y, z },
                               (double[]){ 0, 0, 1 }))
                return false;
        }
    }
    return true;
}

static int coverage_at(const struct coverage *coverage, const int cell[3], int axis, int step)
{
    int at[3] = { cell[0], cell[1], cell[2] };
    at[axis] += step;
    return coverage->planes[1 + at[2]][at[1] * coverage->stride + at[0]];
}

/* Sobel's, for each voxel's step. */
static void add_gradient(const struct coverage *coverage, const int cell[3], int gradient[3])
{
    for (int z = -1; z <= 1; z++) {
        for (int y = -1; y <= 1; y++) {
            const uint8_t *middle =
                coverage->planes[1 + cell[2] + z] + (cell[1] + y) * coverage->stride + cell[0];
            int smooth = middle[-1] + 2 * middle[0] + middle[1];
            gradient[0] += (middle[1] - middle[-1]) * (2 - y * y) * (2 - z * z);
            gradient[1] += smooth * y * (2 - z * z);
            gradient[2] += smooth * z * (2 - y * y);
        }
    }
}

/* The surface passes between the cell and the next along the axis. */
static bool add_crossing(const struct coverage *coverage, const struct layer *layer, int number,
                         const int cell[3], int axis, struct surfels *surfels)
{
    int next[3] = { cell[0], cell[1], cell[2] };
    next[axis]++;
    int gradient[3] = { 0 };
    add_gradient(coverage, cell, gradient);
    add_gradient(coverage, next, gradient);

    /* Four values along the axis, turned so that they fall. */
    bool falls = coverage_at(coverage, cell, axis, 0) >= HALF;
    int values[4];
    for (int i = 0; i < 4; i++) {
        int value = coverage_at(coverage, cell, axis, i - 1);
        values[i] = falls ? value : SOLID - value;
    }
    int fall = falls ? -gradient[axis] : gradient[axis];
    if (fall <= 0) { /* a thin wall or gap, whose two sides cancel */
        memset(gradient, 0, sizeof gradient);
        gradient[axis] = fall = 1;
    }

    /*
     * Along the axis that faces a plane best, the sum of the coverage is its exact height. An
     * outer value that turns back belongs to another face, and is left out.
     */
    double place[3] = { cell[0], cell[1], number };
    if (fall >= MAX(MAX(abs(gradient[0]), abs(gradient[1])), abs(gradient[2]))) {
        int sum = (values[0] >= values[1] ? values[0] : SOLID) + values[1] + values[2]
                  + (values[3] <= values[2] ? values[3] : 0);
        place[axis] += CLAMP((double)sum / SOLID - 1.5, 0, 1);
    } else {
        place[axis] += (values[1] - SOLID / 2.0) / (values[1] - values[2]);
    }
    const double normal[3] = { gradient[0] / layer->grid.dx, gradient[1] / layer->grid.dy,
                               gradient[2] / layer->dz };
    return add_surfel(surfels, layer, place, normal);
}

static bool add_crossings(const struct surfel_finder *finder, int number, bool is_2d,
                          struct surfels *surfels)
{
    const struct grid *grid = &finder->layer.grid;
    struct coverage coverage = { .stride = grid->width + 2 * BORDER };
    for (int i = 0; i < 4; i++)
        coverage.planes[i] = finder->planes[is_2d ? 3 : i].data + BORDER * (coverage.stride + 1);
    for (int y = -1; y < grid->height; y++) {
        const uint8_t *row = coverage.planes[1] + y * coverage.stride;
        const uint8_t *nexts[3] = { row + 1, row + coverage.stride,
                                    coverage.planes[2] + y * coverage.stride };
        for (int axis = 0; axis < 3; axis++) {
            for (int x = -1; x < grid->width; x++) {
                if ((row[x] ^ nexts[axis][x]) & HALF
                    && !add_crossing(&coverage, &finder->layer, number, (int[]){ x, y, 0 }, axis,
                                     surfels))
                    return false;
            }
        }
    }
    return true;
}

/* NULL is a void page. */
static bool push_plane(struct surfel_finder *finder, const struct runs *grey)
{
    const struct grid *grid = &finder->layer.grid;
    struct bytes plane = finder->planes[0];
    size_t stride = (size_t)grid->width + 2 * (size_t)BORDER;
    bytes_clear(&plane);
    bytes_append_zeros(&plane, stride * ((size_t)grid->height + 2 * (size_t)BORDER));
    memmove(finder->planes, finder->planes + 1, 3 * sizeof plane);
    finder->planes[3] = plane;
    for (int y = 0; grey && !plane.failed && y < grid->height; y++)
        row_to_pixels(runs_row(grey, y), grid->width,
                      plane.data + ((size_t)y + BORDER) * stride + BORDER);
    return !plane.failed;
}

bool surfels_of_layer(struct surfel_finder *finder, const struct page *page,
                      struct surfels *surfels)
{
    finder->layer = page->layer;
    if (page->layer.kind == KIND_LDNI)
        return add_samples(page, 0, true, surfels);
    return push_plane(finder, &page->runs) && add_crossings(finder, 0, true, surfels);
}

static bool add_coverage(struct surfel_finder *finder, const struct runs *grey,
                         struct surfels *surfels)
{
    for (int i = 0; finder->pages_added == 0 && i < 3; i++) {
        if (!push_plane(finder, NULL))
            return false;
    }
    int number = finder->pages_added++ - SURFEL_LAG;
    return push_plane(finder, grey)
           && (number < -1 || add_crossings(finder, number, false, surfels));
}

bool surfels_add_page(struct surfel_finder *finder, const struct page *page,
                      const struct runs *mask, struct surfels *surfels)
{
    finder->layer = page->layer;
    if (page->layer.kind == KIND_GREY)
        return add_coverage(finder, &page->runs, surfels);
    int number = finder->pages_added++;
    if (number == 0
        && !(mark_open(page, mask, -1, &finder->open_marks) && close_cut(finder, -0.5, surfels)))
        return false;
    return add_samples(page, number, false, surfels)
           && mark_open(page, mask, 1, &finder->open_marks);
}

bool surfels_finish(struct surfel_finder *finder, struct surfels *surfels)
{
    if (finder->layer.kind == KIND_LDNI)
        return close_cut(finder, finder->pages_added - 0.5, surfels);
    bool ok = true;
    for (int i = 0; ok && i < SURFEL_LAG; i++)
        ok = add_coverage(finder, NULL, surfels);
    return ok;
}

void surfel_finder_free(struct surfel_finder *finder)
{
    for (size_t i = 0; i < COUNT_OF(finder->planes); i++)
        bytes_free(&finder->planes[i]);
    bytes_free(&finder->open_marks);
}
