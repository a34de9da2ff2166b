#include "surface/cubes.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"

struct finder {
    struct cubes *cubes;
    const struct cube_case *cases;
    const struct sample_plane *planes[2];
};

static uint64_t word_at(const uint8_t *bytes)
{
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

/* The cases of eight cubes in a row, one in each byte. */
static uint64_t cases_at(const uint8_t *const rows[4], int x)
{
    const uint64_t low_bits = 0x0101010101010101U;
    uint64_t cases = 0;
#pragma GCC unroll 8
    for (int corner = 0; corner < 8; corner++)
        cases |= word_at(rows[corner >> 1] + x + (corner & 1)) & low_bits << corner;
    return cases;
}

static float value_at(const struct finder *finder, size_t index, int corner)
{
    const struct sample_plane *plane = finder->planes[corner >> 2];
    return plane->values[index + (size_t)(corner & 1) + (size_t)(corner >> 1 & 1) * plane->stride];
}

static void interpolate(const struct finder *finder, const struct cube_case *shape, size_t index,
                        uint8_t *cuts)
{
    for (int i = 0; i < shape->edge_count; i++) {
        int edge = shape->edges[i];
        float low = value_at(finder, index, edge_corner(edge));
        float high = value_at(finder, index, edge_corner(edge) | 1 << edge_axis(edge));
        if (isfinite(low - high) && low != high) {
            int cut = (int)(low / (low - high) * CUT_STEPS + 0.5F);
            cuts[edge] = (uint8_t)CLAMP(cut, LEAST_CUT, CUT_STEPS - LEAST_CUT);
        }
    }
}

static bool is_prism(const struct cube_case *shape, const uint8_t *cuts, int axis)
{
    if (!(shape->prism_axes >> axis & 1))
        return false;
    for (int i = 0; i < shape->edge_count; i++) {
        if (cuts[shape->edges[i]] != cuts[edge_across(shape->edges[i], axis)])
            return false;
    }
    return true;
}

static void add_cube(const struct finder *finder, int x, int y, uint8_t solid)
{
    struct cubes *cubes = finder->cubes;
    const struct cube_case *shape = &finder->cases[solid];
    size_t index = (size_t)y * finder->planes[0]->stride + (size_t)x;
    struct cube *cube = &cubes->items[cubes->count];
    *cube = (struct cube){ .x = x, .y = y, .length = 1, .solid = solid };
    memset(cube->cuts, CUT_STEPS / 2, sizeof cube->cuts);
    if (finder->planes[0]->values)
        interpolate(finder, shape, index, cube->cuts);
    cube->axis = is_prism(shape, cube->cuts, 2)   ? 2
                 : is_prism(shape, cube->cuts, 0) ? 0
                 : is_prism(shape, cube->cuts, 1) ? 1
                                                  : NO_PRISM;
    cubes->axes[index] = cube->axis;

    /* A prism's face is cut, so there is a cube before it. */
    if (cube->axis == 0 && cube[-1].axis == 0)
        cube[-1].length++;
    else
        cubes->count++;
}

bool cubes_find(struct cubes *cubes, const struct cube_case *cases,
                const struct sample_plane *lower, const struct sample_plane *upper)
{
    const struct finder finder = { cubes, cases, { lower, upper } };
    size_t stride = lower->stride;
    if (!cubes->axes)
        cubes->axes = array_new(stride * (size_t)lower->height, 1);
    cubes->count = 0;
    for (int y = 0; y + 1 < lower->height; y++) {
        if (!cubes->axes || !ARRAY_RESERVE(cubes->items, cubes->capacity, cubes->count + stride))
            return false;
        size_t start = (size_t)y * stride;
        const uint8_t *const rows[4] = { lower->solid + start, lower->solid + start + stride,
                                         upper->solid + start, upper->solid + start + stride };
        for (int x = 0; x + 1 < lower->width; x += (int)sizeof(uint64_t)) {
            uint64_t word = cases_at(rows, x);
            if (word == 0 || word == UINT64_MAX)
                continue;
            uint8_t solids[sizeof word];
            memcpy(solids, &word, sizeof word);
            for (int i = 0; i < (int)sizeof word; i++) {
                if (solids[i] != 0 && solids[i] != UINT8_MAX)
                    add_cube(&finder, x + i, y, solids[i]);
            }
        }
    }
    return true;
}

void cubes_free(struct cubes *cubes)
{
    free(cubes->items);
    free(cubes->axes);
}
