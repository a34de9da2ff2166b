#include "expose/axial_vial.h"

#include <stdlib.h>
#include <string.h>

/* False if none of it is in the resin. */
static bool place_tile(const struct vial *vial, int left, int top, struct tile *tile)
{
    bool has_resin = false;
    tile->left = left;
    tile->top = top;
    tile->shade = NULL;
    for (int i = 0; i < TILE_AREA; i++) {
        int row = top + i / TILE_SIDE;
        double x = grid_x(&vial->grid, left + i % TILE_SIDE);
        double y = grid_y(&vial->grid, row);
        tile->x[i] = (float)x;
        tile->y[i] = (float)y;
        has_resin |= x * x + y * y <= vial->radius * vial->radius;
    }
    return has_resin;
}

static void store_voxel(const struct vial *vial, int column, int row, const struct lanes *responses,
                        struct batch *batch)
{
    const struct extent *extent = &vial->extent;
    double x = fabs(grid_x(&vial->grid, column));
    double y = fabs(grid_y(&vial->grid, row));
    if (column >= extent->right || row >= extent->bottom
        || x * x + y * y > vial->radius * vial->radius)
        return;
    bool is_outermost =
        hypot(x + vial->grid.dx, y) > vial->radius || hypot(x, y + vial->grid.dy) > vial->radius;
    size_t at =
        (size_t)(row - extent->top) * (extent->right - extent->left) + column - extent->left;
    for (int lane = 0; lane < batch->count; lane++) {
        bool is_solid = responses->of[lane] >= vial->chemistry.solid_from;
        batch->cures |= is_solid;
        batch->touches_wall |= is_solid && is_outermost;
        if (batch->responses[lane])
            batch->responses[lane][at] = responses->of[lane];
        else
            batch->solids[lane][at] = is_solid ? SOLID : 0;
    }
}

static void expose_tile(const struct vial *vial, struct tile *tile, struct batch *batch,
                        struct vial_workspace *work)
{
    bool may_skip = !batch->responses[0];
    if (may_skip && turn_most_dose(&vial->turn, &work->light, tile) < vial->chemistry.least_dose)
        return;
    if (work->shade && insert_shade(&vial->insert, tile, batch->first_layer, work->shade))
        tile->shade = work->shade;
    struct lanes responses[TILE_AREA];
    if (!tile_respond(&vial->chemistry, &vial->turn, &work->light, tile, may_skip, responses))
        return;
    for (int i = 0; i < TILE_AREA; i++)
        store_voxel(vial, tile->left + i % TILE_SIDE, tile->top + i / TILE_SIDE, &responses[i],
                    batch);
}

bool vial_expose(const struct vial *vial, struct batch *batch, struct vial_workspace *work,
                 struct error *err)
{
    const struct extent *extent = &vial->extent;
    size_t area = (size_t)(extent->right - extent->left) * (extent->bottom - extent->top);
    batch->cures = batch->touches_wall = false;
    for (int lane = 0; lane < batch->count; lane++) {
        if (batch->responses[lane])
            memset(batch->responses[lane], 0, area * sizeof(float));
        else
            memset(batch->solids[lane], 0, area);
    }
    if (vial->insert.count > 0 && !work->shade) {
        work->shade = malloc(sizeof *work->shade);
        if (!work->shade)
            return FAIL_MEMORY(err);
    }
    double h = vial->first_h + batch->first_layer * vial->dz;
    if (!lighting_gather(&work->light, vial->reel, h, vial->dz, batch->count, err))
        return false;
    for (int top = extent->top; top < extent->bottom && !work->light.is_dark; top += TILE_SIDE) {
        for (int left = extent->left; left < extent->right; left += TILE_SIDE) {
            struct tile tile;
            if (place_tile(vial, left, top, &tile))
                expose_tile(vial, &tile, batch, work);
        }
    }
    return true;
}

void vial_workspace_free(struct vial_workspace *work)
{
    lighting_free(&work->light);
    free(work->shade);
}
