#include "distance/nearest.h"

#include <float.h>
#include <string.h>

#include "base/array.h"
#include "base/hot.h"

enum {
    LEAF_VOXELS = 64
};

struct voxel_box {
    int low[3];
    int size[3];
};

static float squared_length(const float vector[3])
{
    return vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2];
}

static float squared_distance(const float a[3], const float b[3])
{
    return squared_length((const float[]){ a[0] - b[0], a[1] - b[1], a[2] - b[2] });
}

static float distance_to_patch(const struct nearest_search *search, const struct surfel *surfel,
                               const float point[3])
{
    float offset[3];
    float height = 0;
    for (int axis = 0; axis < 3; axis++) {
        offset[axis] = point[axis] - surfel->position[axis];
        height += offset[axis] * surfel->normal[axis];
    }
    float aside[3];
    float aside_in_voxels[3];
    for (int axis = 0; axis < 3; axis++) {
        aside[axis] = offset[axis] - height * surfel->normal[axis];
        aside_in_voxels[axis] = aside[axis] / search->pitch[axis];
    }
    float voxels = sqrtf(squared_length(aside_in_voxels));
    float beyond = 1 - search->patch_radius / MAX(voxels, search->patch_radius);
    float distance = sqrtf(height * height + beyond * beyond * squared_length(aside));
    return CLAMP(distance, FLT_MIN, search->limit); /* never 0, so that the sign tells the phase */
}

static float *row_of(const struct nearest_search *search, const struct voxel_box *box, int y, int z)
{
    return search->distances[box->low[2] + z - search->first_page]
           + (size_t)(box->low[1] + y) * (size_t)search->width + box->low[0];
}

static void fill_with_limit(const struct nearest_search *search, const struct voxel_box *box)
{
    for (int z = 0; z < box->size[2]; z++) {
        for (int y = 0; y < box->size[1]; y++) {
            float *row = row_of(search, box, y, z);
            for (int x = 0; x < box->size[0]; x++)
                row[x] = search->limit;
        }
    }
}

HOT_LOOP static void measure_leaf(const struct nearest_search *search, const struct voxel_box *box,
                                  const struct contender *contenders, size_t count)
{
    float points[3][LEAF_VOXELS] = { 0 };
    float *targets[LEAF_VOXELS];
    int voxels = 0;
    for (int z = 0; z < box->size[2]; z++) {
        for (int y = 0; y < box->size[1]; y++) {
            for (int x = 0; x < box->size[0]; x++, voxels++) {
                points[0][voxels] = (float)(box->low[0] + x) * search->pitch[0];
                points[1][voxels] = (float)(box->low[1] + y) * search->pitch[1];
                points[2][voxels] = (float)(box->low[2] + z) * search->pitch[2];
                targets[voxels] = row_of(search, box, y, z) + x;
            }
        }
    }
    float least[LEAF_VOXELS];
    uint32_t winners[LEAF_VOXELS];
    for (int i = 0; i < LEAF_VOXELS; i++) {
        least[i] = INFINITY;
        winners[i] = contenders[0].index;
    }
    for (size_t c = 0; c < count; c++) {
        struct contender contender = contenders[c];
        for (int i = 0; i < LEAF_VOXELS; i++) {
            float x = points[0][i] - contender.position[0];
            float y = points[1][i] - contender.position[1];
            float z = points[2][i] - contender.position[2];
            float square = x * x + y * y + z * z;
            uint32_t wins = -(uint32_t)(square < least[i]);
            winners[i] = (contender.index & wins) | (winners[i] & ~wins);
            least[i] = MIN(square, least[i]);
        }
    }
    for (int i = 0; i < voxels; i++)
        *targets[i] =
            distance_to_patch(search, &search->surfels->items[winners[i]],
                              (const float[]){ points[0][i], points[1][i], points[2][i] });
}

/* Keeps those that beat the one nearest the middle somewhere in the box, and returns how many. */
HOT_LOOP static size_t cull(const struct nearest_search *search, const struct voxel_box *box,
                            const struct contender *contenders, size_t count,
                            struct contender *kept)
{
    float middle[3];
    float span[3];
    for (int axis = 0; axis < 3; axis++) {
        span[axis] = (float)(box->size[axis] - 1) * search->pitch[axis];
        middle[axis] = (float)box->low[axis] * search->pitch[axis] + span[axis] / 2;
    }
    float least = INFINITY;
    size_t leader = 0;
    for (size_t i = 0; i < count; i++) {
        float square = squared_distance(contenders[i].position, middle);
        leader = square < least ? i : leader;
        least = MIN(square, least);
    }
    float patch =
        search->patch_radius * MAX(MAX(search->pitch[0], search->pitch[1]), search->pitch[2]);
    if (count == 0 || sqrtf(least) - sqrtf(squared_length(span)) / 2 - patch > search->limit)
        return 0;

    const struct contender best = contenders[leader];
    size_t kept_count = 0;
    for (size_t i = 0; i < count; i++) {
        const float *position = contenders[i].position;
        float most_gain = span[0] * fabsf(position[0] - best.position[0])
                          + span[1] * fabsf(position[1] - best.position[1])
                          + span[2] * fabsf(position[2] - best.position[2]);
        bool may_win = squared_distance(position, middle) - least <= most_gain;
        kept[kept_count] = contenders[i];
        kept_count += may_win;
    }
    return kept_count;
}

/* The parent's contenders are `count` from `first`, and the box puts its own behind them. */
static bool measure_box(const struct nearest_search *search, const struct voxel_box *box,
                        struct contenders *contenders, size_t first, size_t count)
{
    size_t own = first + count;
    if (!ARRAY_RESERVE(contenders->items, contenders->capacity, own + count + 1))
        return false;
    count = cull(search, box, contenders->items + first, count, contenders->items + own);
    if (count == 0) {
        fill_with_limit(search, box);
        return true;
    }
    if ((int64_t)box->size[0] * box->size[1] * box->size[2] <= LEAF_VOXELS) {
        measure_leaf(search, box, contenders->items + own, count);
        return true;
    }
    int longest = 0;
    for (int axis = 1; axis < 3; axis++) {
        if ((float)(box->size[axis] - 1) * search->pitch[axis]
            > (float)(box->size[longest] - 1) * search->pitch[longest])
            longest = axis;
    }
    struct voxel_box lower = *box;
    struct voxel_box upper = *box;
    lower.size[longest] = 1 << (31 - __builtin_clz((unsigned)box->size[longest] - 1));
    upper.low[longest] += lower.size[longest];
    upper.size[longest] -= lower.size[longest];
    return measure_box(search, &lower, contenders, own, count)
           && measure_box(search, &upper, contenders, own, count);
}

bool nearest_measure(const struct nearest_search *search, struct contenders *contenders)
{
    size_t count = search->surfels->count;
    if (count > UINT32_MAX || !ARRAY_RESERVE(contenders->items, contenders->capacity, count + 1))
        return false;
    for (size_t i = 0; i < count; i++) {
        struct contender *contender = &contenders->items[i];
        memcpy(contender->position, search->surfels->items[i].position, sizeof contender->position);
        contender->index = (uint32_t)i;
    }
    const struct voxel_box whole = {
        .low = { 0, 0, search->first_page },
        .size = { search->width, search->height, search->page_count },
    };
    return measure_box(search, &whole, contenders, 0, count);
}
