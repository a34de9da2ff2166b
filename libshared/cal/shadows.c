#include "cal/shadows.h"

#include <float.h>

#include "base/array.h"
#include "base/hot.h"

/* The lanes in which a ray can meet this pixel first. */
static unsigned exposed_lanes(const struct tiling *tiling, const uint16_t *opaque, int column,
                              int row)
{
    unsigned lanes = opaque[tiling_index(tiling, column, row)];
    if (!lanes || column == 0 || row == 0 || column == tiling->grid.width - 1
        || row == tiling->grid.height - 1)
        return lanes;
    unsigned covered = opaque[tiling_index(tiling, column - 1, row)]
                       & opaque[tiling_index(tiling, column + 1, row)]
                       & opaque[tiling_index(tiling, column, row - 1)]
                       & opaque[tiling_index(tiling, column, row + 1)];
    return lanes & ~covered;
}

HOT_LOOP static void stop_rays(const struct projector *projector, double x, double y,
                               unsigned lanes, struct lanes *stops)
{
    const struct sinogram *chords = &projector->beam.detector;
    const struct grid *grid = &projector->tiling.grid;
    for (int angle = 0; angle < chords->angles; angle++) {
        struct direction direction = projector->directions[angle];
        double middle = (x * direction.cos + y * direction.sin - chords->u0) / chords->du - 0.5;
        double half =
            (grid->dx * fabs(direction.cos) + grid->dy * fabs(direction.sin)) / chords->du / 2;
        float depth = (float)(y * direction.cos - x * direction.sin);
        int last = (int)fmin(floor(middle + half), chords->columns - 1);
        for (int bin = (int)fmax(ceil(middle - half), 0); bin <= last; bin++) {
            float *stop = stops[projector_row(projector, angle) + bin].of;
            EACH_LANE(lane)
                stop[lane] = (lanes >> lane & 1) && depth < stop[lane] ? depth : stop[lane];
        }
    }
}

void cast_shadows(const struct projector *projector, const uint16_t *opaque, struct lanes *stops)
{
    const struct tiling *tiling = &projector->tiling;
    const double *axis = projector->beam.detector.axis;
    for (size_t bin = 0; bin < projector_bin_count(projector); bin++) {
        EACH_LANE(lane)
            stops[bin].of[lane] = FLT_MAX;
    }
    for (int row = 0; row < tiling->grid.height; row++) {
        for (int column = 0; column < tiling->grid.width; column++) {
            unsigned lanes = exposed_lanes(tiling, opaque, column, row);
            if (lanes)
                stop_rays(projector, grid_x(&tiling->grid, column) - axis[0],
                          grid_y(&tiling->grid, row) - axis[1], lanes, stops);
        }
    }
}
