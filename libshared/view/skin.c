/* Surface nets: a point in each cube of eight cells that the surface cuts, joined across edges. */
#include "view/skin.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "mesh/vector.h"

enum {
    HALF_FULL = 128
};

/* Corner k of a cube lies one cell further along each axis whose bit is set in k. */
static bool add_point(struct skin *skin, const struct volume *volume, const int cube[3],
                      const uint8_t corners[8])
{
    if (!ARRAY_RESERVE(skin->points, skin->point_capacity, skin->point_count + 1))
        return false;
    float sum[3] = { 0 };
    float cuts = 0;
#pragma GCC unroll 12
    for (int edge = 0; edge < 12; edge++) {
        int axis = edge / 4;
        int second = (axis + 1) % 3;
        int third = (axis + 2) % 3;
        int corner = (edge & 1) << second | (edge >> 1 & 1) << third;
        int from = corners[corner];
        int to = corners[corner | 1 << axis];
        if (!((from ^ to) & HALF_FULL))
            continue;
        /* Unlike interpolation, this is exact for a flat face across cells that hold coverage. */
        float filled = (float)(from + to) * (1.0F / SOLID) - 0.5F;
        sum[axis] += from > to ? filled : 1 - filled;
        sum[second] += (float)(edge & 1);
        sum[third] += (float)(edge >> 1 & 1);
        cuts++;
    }
    struct skin_point *point = &skin->points[skin->point_count++];
    for (int axis = 0; axis < 3; axis++) {
        point->position[axis] = ((float)cube[axis] + sum[axis] / cuts) * (float)volume->pitch[axis];
        point->normal[axis] = 0;
    }
    return true;
}

/* `newest` is the cube's place among the point numbers; `back` leads to the cubes before it. */
static bool add_quads(struct skin *skin, const uint8_t corners[8], const uint32_t *newest,
                      const ptrdiff_t back[3])
{
    if (!ARRAY_RESERVE(skin->quads, skin->quad_capacity, skin->quad_count + 3))
        return false;
    for (int axis = 0; axis < 3; axis++) {
        if (!((corners[0] ^ corners[1 << axis]) & HALF_FULL))
            continue;
        int turn = corners[0] >= HALF_FULL ? 1 : 2;
        ptrdiff_t first = back[(axis + turn) % 3];
        ptrdiff_t second = back[(axis + 3 - turn) % 3];
        skin->quads[skin->quad_count++] =
            (struct skin_quad){ { *newest, newest[first], newest[first + second],
                                  newest[second] } };
    }
    return true;
}

/* Marks the cubes of a row whose corners lie on both sides of the surface. */
static void find_cuts(const uint8_t *const rows[4], int width, uint8_t *restrict is_cut)
{
    const uint8_t *a = rows[0];
    const uint8_t *b = rows[1];
    const uint8_t *c = rows[2];
    const uint8_t *d = rows[3];
    for (int x = 0; x < width - 1; x++) {
        int any = a[x] | b[x] | c[x] | d[x] | a[x + 1] | b[x + 1] | c[x + 1] | d[x + 1];
        int all = a[x] & b[x] & c[x] & d[x] & a[x + 1] & b[x + 1] & c[x + 1] & d[x + 1];
        is_cut[x] = (uint8_t)((any ^ all) & HALF_FULL);
    }
}

/* `numbers` holds the point of each cube, for this plane and the one below in turn. */
static bool trace_row(struct skin *skin, const struct volume *volume, int y, int z,
                      uint32_t *numbers, uint8_t *is_cut)
{
    int width = volume->size[0];
    ptrdiff_t plane = (ptrdiff_t)width * volume->size[1];
    const ptrdiff_t back[3] = { -1, -width, z % 2 ? -plane : plane };
    const uint8_t *const rows[4] = { volume_row(volume, y, z), volume_row(volume, y + 1, z),
                                     volume_row(volume, y, z + 1),
                                     volume_row(volume, y + 1, z + 1) };
    find_cuts(rows, width, is_cut);
    for (const uint8_t *cut = is_cut; (cut = memchr(cut, HALF_FULL, is_cut + width - cut)); cut++) {
        int x = (int)(cut - is_cut);
        uint8_t corners[8];
        for (int corner = 0; corner < 8; corner++)
            corners[corner] = rows[corner / 2][x + corner % 2];
        uint32_t *newest = numbers + z % 2 * plane + (ptrdiff_t)y * width + x;
        *newest = (uint32_t)skin->point_count;
        if (!add_point(skin, volume, (int[]){ x, y, z }, corners)
            || !add_quads(skin, corners, newest, back))
            return false;
    }
    return true;
}

static void add_face_normals(struct skin *skin)
{
    for (size_t i = 0; i < skin->quad_count; i++) {
        const uint32_t *numbers = skin->quads[i].points;
        float diagonals[2][3];
        for (int k = 0; k < 2; k++) {
            for (int axis = 0; axis < 3; axis++)
                diagonals[k][axis] = skin->points[numbers[k + 2]].position[axis]
                                     - skin->points[numbers[k]].position[axis];
        }
        for (int axis = 0; axis < 3; axis++) {
            float area = diagonals[0][(axis + 1) % 3] * diagonals[1][(axis + 2) % 3]
                         - diagonals[0][(axis + 2) % 3] * diagonals[1][(axis + 1) % 3];
            for (int k = 0; k < 4; k++)
                skin->points[numbers[k]].normal[axis] += area;
        }
    }
}

/* Averaging along the surface, not through space, keeps the two sides of a thin wall apart. */
static bool smooth_normals(struct skin *skin, int rounds)
{
    if (rounds == 0)
        return true;
    float(*sums)[3] = array_new(skin->point_count, sizeof *sums);
    if (!sums)
        return false;
    for (int round = 0; round < rounds; round++) {
        for (size_t i = 0; i < skin->quad_count; i++) {
            const uint32_t *numbers = skin->quads[i].points;
            for (int axis = 0; axis < 3; axis++) {
                float sum = 0;
                for (int k = 0; k < 4; k++)
                    sum += skin->points[numbers[k]].normal[axis];
                for (int k = 0; k < 4; k++)
                    sums[numbers[k]][axis] += sum / 16;
            }
        }
        for (size_t i = 0; i < skin->point_count; i++) {
            memcpy(skin->points[i].normal, sums[i], sizeof sums[i]);
            memset(sums[i], 0, sizeof sums[i]);
        }
    }
    free(sums);
    return true;
}

static void normalise(struct skin *skin)
{
    for (size_t i = 0; i < skin->point_count; i++) {
        float *normal = skin->points[i].normal;
        double length = vector_length((double[]){ normal[0], normal[1], normal[2] });
        double inverse = length > 0 ? 1 / length : 0;
        for (int axis = 0; axis < 3; axis++)
            normal[axis] = (float)(normal[axis] * inverse);
    }
}

/* Cells that average many voxels are smooth already. Single voxels leave steps to hide. */
static int smoothing_rounds(const struct volume *volume)
{
    const double *voxels = volume->voxels_per_cell;
    double fewest = fmin(fmin(voxels[0], voxels[1]), voxels[2]);
    if (fewest < 1 || fewest > 5)
        return 0;
    if (fewest > 3)
        return 1;
    return fewest < 2 ? 8 : 3;
}

/* Stops early once there are too many points. */
static bool trace(struct skin *skin, const struct volume *volume, struct error *err)
{
    skin->point_count = 0;
    skin->quad_count = 0;
    for (int axis = 0; axis < 3; axis++)
        skin->origin[axis] = volume->corner[axis] + volume->pitch[axis] / 2;
    uint32_t *numbers = array_new(2 * (size_t)volume->size[0] * volume->size[1], sizeof *numbers);
    uint8_t *is_cut = array_new(volume->size[0], 1);
    bool ok = numbers && is_cut;
    for (int z = 0; z < volume->size[2] - 1 && skin->point_count <= volume->detail.most_points;
         z++) {
        for (int y = 0; ok && y < volume->size[1] - 1; y++)
            ok = trace_row(skin, volume, y, z, numbers, is_cut);
    }
    free(numbers);
    free(is_cut);
    return ok || FAIL_MEMORY(err);
}

bool skin_build(struct skin *skin, struct volume *volume, struct error *err)
{
    bool ok = trace(skin, volume, err);
    while (ok && skin->point_count > volume->detail.most_points)
        ok = volume_coarsen(volume, err) && trace(skin, volume, err);
    if (!ok)
        return false;
    add_face_normals(skin);
    if (!smooth_normals(skin, smoothing_rounds(volume)))
        return FAIL_MEMORY(err);
    normalise(skin);
    return true;
}

void skin_free(struct skin *skin)
{
    free(skin->points);
    free(skin->quads);
    *skin = (struct skin){ 0 };
}
