#include "slice/plan.h"

#include "base/number.h"

#define MOST_VOXELS 1e13

/* Beyond this many pitches from the origin, a double cannot place a pixel's edge well enough. */
#define FURTHEST_CELL 1e12

static bool refuse_size(const struct box *bounds, const struct sampling *sampling,
                        const char *verdict, struct error *err)
{
    return FAIL(err,
                "the part is %.4g x %.4g x %.4g %s, %s at a pitch of %g x %g x %g; check "
                "--pixel, --layer, --unit and --scale",
                box_size(bounds, 0), box_size(bounds, 1), box_size(bounds, 2),
                unit_name(sampling->unit), verdict, sampling->pitch[0], sampling->pitch[1],
                sampling->pitch[2]);
}

bool plan_slices(const struct box *bounds, const struct sampling *sampling, struct slice_plan *plan,
                 struct error *err)
{
    double low[3];
    double high[3];
    double counts[3];
    bool is_too_far = false;
    for (int axis = 0; axis < 3; axis++) {
        double pitch = sampling->pitch[axis];
        double anchor = sampling->anchor[axis];
        if (isnan(anchor))
            anchor = axis == 2 ? bounds->low[2] : 0;
        double from = (bounds->low[axis] - anchor) / pitch;
        double to = (bounds->high[axis] - anchor) / pitch;

        /* Pages cover the part but for the noise of single precision. Layers need a centre in it.
         */
        double margin = sampling->margin / pitch - GRID_TOLERANCE;
        double first = axis == 2 ? ceil(snap_to_whole(from - 0.5)) : floor(from - margin);
        double end = axis == 2 ? ceil(snap_to_whole(to - 0.5)) : ceil(to + margin);
        low[axis] = number_tidy(anchor + first * pitch);
        high[axis] = number_tidy(anchor + end * pitch);
        counts[axis] = end - first;
        is_too_far |= fabs(low[axis]) / pitch > FURTHEST_CELL;
    }

    if (!(counts[2] <= STACK_MOST_PAGES && counts[0] * counts[1] * counts[2] <= MOST_VOXELS)
        || !grid_check_size(counts[0], counts[1], err))
        return refuse_size(bounds, sampling, "which is too many voxels", err);
    if (counts[0] < 1 || counts[1] < 1 || counts[2] < 1)
        return refuse_size(bounds, sampling, "which is less than a voxel", err);
    if (is_too_far)
        return FAIL(err, "the part is too far from the origin for this pitch; bring it nearer "
                         "with --move");
    *plan = (struct slice_plan){
        .unit = sampling->unit,
        .bounds = *bounds,
        .grid = { low[0], high[1], sampling->pitch[0], sampling->pitch[1], (int)counts[0],
                  (int)counts[1] },
        .z0 = low[2],
        .dz = sampling->pitch[2],
        .layer_count = (int)counts[2],
    };
    return true;
}

struct layer plan_layer(const struct slice_plan *plan, enum page_kind kind, int index)
{
    return (struct layer){
        .kind = kind,
        .unit = plan->unit,
        .grid = plan->grid,
        .z = number_tidy(plan->z0 + (index + 0.5) * plan->dz),
        .dz = plan->dz,
    };
}

struct lattice plan_lattice(const struct slice_plan *plan, int ray_axis, int plane_axis)
{
    const struct lattice_axis axes[3] = {
        { 0, plan->grid.x0, plan->grid.dx, plan->grid.width },
        { 1, plan->grid.y0, -plan->grid.dy, plan->grid.height },
        { 2, plan->z0, plan->dz, plan->layer_count },
    };
    return (struct lattice){ axes[ray_axis], axes[3 - ray_axis - plane_axis], axes[plane_axis] };
}
