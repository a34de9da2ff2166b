#include "surface/mesher.h"

#include <float.h>
#include <stdlib.h>

#include "base/array.h"
#include "stack/layering.h"

bool mesher_open(struct mesher *mesher, const struct layer *first, enum unit unit, double level,
                 struct stl_writer *stl, struct error *err)
{
    mesher->stl = stl;
    mesher->level = level;
    cube_cases_build(mesher->cases);
    if (!sample_plane_open(&mesher->planes[0], first, err)
        || !sample_plane_open(&mesher->planes[1], first, err))
        return false;
    struct layer scaled = layer_in_unit(first, unit);
    const struct grid *grid = &scaled.grid;
    mesher->layer = (struct strip_layer){
        .cases = mesher->cases,
        .stride = mesher->planes[0].stride,
        .origin = { grid_x(grid, -1), grid_y(grid, grid->height), scaled.z - scaled.dz },
        .pitch = { grid->dx, grid->dy, scaled.dz },
        .column_anchors = array_new(mesher->planes[0].stride, sizeof *mesher->layer.column_anchors),
    };
    return mesher->layer.column_anchors || FAIL_MEMORY(err);
}

/* Vertices that rounded to one float would tear the mesh. */
static bool check_precision(const struct mesher *mesher, struct error *err)
{
    const struct strip_layer *layer = &mesher->layer;
    const int counts[3] = { mesher->planes[0].width, mesher->planes[0].height,
                            mesher->plane_count };
    double nearest = mesher->planes[0].values ? (double)LEAST_CUT / CUT_STEPS : 0.25;
    for (int axis = 0; axis < 3; axis++) {
        double low = layer->origin[axis];
        double furthest = fmax(fabs(low), fabs(low + counts[axis] * layer->pitch[axis]));
        if (furthest * FLT_EPSILON > nearest * layer->pitch[axis])
            return FAIL(err,
                        "at %c = %g, an STL's numbers are too coarse for its voxels; move the "
                        "part nearer to the origin",
                        "xyz"[axis], furthest);
    }
    return true;
}

/* Finds the cubes under the newest plane. Those before them can then be written. */
static bool advance(struct mesher *mesher, struct error *err)
{
    int z = mesher->plane_count++;
    if (!cubes_find(&mesher->cubes[z % 3], mesher->cases, &mesher->planes[z % 2],
                    &mesher->planes[(z + 1) % 2]))
        return FAIL_MEMORY(err);
    if (z == 0)
        return true;
    mesher->layer.z = z - 1;
    for (int i = 0; i < 3; i++)
        mesher->layer.cubes[i] = &mesher->cubes[(z + 1 + i) % 3];
    strips_write(&mesher->layer, mesher->stl);
    return check_precision(mesher, err) && stl_flush(mesher->stl, err);
}

static struct sample_plane *next_plane(struct mesher *mesher)
{
    return &mesher->planes[(mesher->plane_count + 1) % 2];
}

bool mesher_add(struct mesher *mesher, const struct page *page, struct error *err)
{
    return sample_plane_load(next_plane(mesher), page, mesher->level, err) && advance(mesher, err);
}

bool mesher_finish(struct mesher *mesher, struct error *err)
{
    bool ok = true;
    for (int count = 0; ok && count < 2; count++) {
        sample_plane_clear(next_plane(mesher));
        ok = advance(mesher, err);
    }
    return ok;
}

void mesher_free(struct mesher *mesher)
{
    for (size_t i = 0; i < COUNT_OF(mesher->planes); i++)
        sample_plane_free(&mesher->planes[i]);
    for (size_t i = 0; i < COUNT_OF(mesher->cubes); i++)
        cubes_free(&mesher->cubes[i]);
    free(mesher->layer.column_anchors);
}
