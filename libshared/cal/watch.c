/* Which tiles each lane of a batch looks at. */
#include "base/array.h"
#include "cal/batch.h"

enum {
    HULL_SIDES = 16
};

/* Beyond its hull a part's dose soon falls. This share of its width is nearly always enough. */
#define WATCHED_MARGIN 0.1

/* A polygon around the part, with a margin: how far it reaches in each direction. */
struct hull {
    struct direction directions[HULL_SIDES];
    double reaches[HULL_SIDES];
};

static struct hull hull_around(const struct grid *grid, const struct runs *part)
{
    struct hull hull;
    double width = 0;
    for (int side = 0; side < HULL_SIDES; side++) {
        double angle = 2 * M_PI * side / HULL_SIDES;
        struct direction direction = hull.directions[side] =
            (struct direction){ cos(angle), sin(angle) };
        double reach = -INFINITY;
        for (int row = 0; row < part->height; row++) {
            struct row steps = runs_row(part, row);
            if (row_size(steps) == 0)
                continue;
            int column = step_column(direction.cos < 0 ? steps.begin[0] : steps.end[-1]);
            reach = MAX(reach,
                        grid_x(grid, column) * direction.cos + grid_y(grid, row) * direction.sin);
        }
        hull.reaches[side] = reach;
        if (side >= HULL_SIDES / 2)
            width = fmax(width, reach + hull.reaches[side - HULL_SIDES / 2]);
    }
    for (int side = 0; side < HULL_SIDES; side++)
        hull.reaches[side] += WATCHED_MARGIN * width + TILE_SIDE * hypot(grid->dx, grid->dy) * 0.6;
    return hull;
}

static bool hull_holds(const struct hull *hull, double x, double y)
{
    for (int side = 0; side < HULL_SIDES; side++) {
        if (x * hull->directions[side].cos + y * hull->directions[side].sin > hull->reaches[side])
            return false;
    }
    return true;
}

void batch_watch(struct batch *batch, const struct slice_masks *slices, lane_set everywhere)
{
    const struct cal_setup *setup = batch->setup;
    const struct tiling *tiling = &setup->light.projector.tiling;
    struct hull hulls[LANES];
    for (int lane = 0; lane < LANES; lane++) {
        if (has_lane(batch->used & ~everywhere, lane))
            hulls[lane] = hull_around(&setup->grid, &slices[lane].part);
    }
    double radius = 0;
    for (size_t tile = 0; tile < tiling_count(tiling); tile++) {
        int across = (int)(tile % tiling->across);
        int down = (int)(tile / tiling->across);
        double x = grid_x(&setup->grid, (across + 0.5) * TILE_SIDE - 0.5);
        double y = grid_y(&setup->grid, (down + 0.5) * TILE_SIDE - 0.5);
        unsigned lanes = batch->used & everywhere;
        for (int lane = 0; lane < LANES; lane++) {
            if (has_lane(batch->used & ~everywhere, lane) && hull_holds(&hulls[lane], x, y))
                lanes |= 1U << lane;
        }
        batch->watched[tile] = choice_is_empty(&setup->vial_pixels[tile]) ? 0 : (lane_set)lanes;
        if (batch->watched[tile])
            radius = fmax(radius, hypot(x - setup->frames.axis[0], y - setup->frames.axis[1]));
    }
    light_limit(&setup->light, &batch->light,
                radius + TILE_SIDE * hypot(setup->grid.dx, setup->grid.dy) / 2);
}
