#include "radon/projector.h"

#include <stdlib.h>

#include "base/array.h"

enum {
    BLOCK_SIDE = 4, /* in tiles: a block of them shares the bins that were fetched from memory */
    MOST_ROW_SIZE = 1 << 21
};

#define RADIANS (M_PI / 180)
#define STRAIGHT_ARC 2.0 /* degrees; over more, a pixel no longer moves evenly across the rays */

static const struct radon_kernels *kernels_of(enum simd simd)
{
#ifdef __x86_64__
    if (simd != SIMD_PORTABLE)
        return simd == SIMD_AVX512 ? &radon_kernels_avx512 : &radon_kernels_avx2;
#endif
    (void)simd;
    return &radon_kernels_portable;
}

static struct view view_along(const struct projector *projector, struct direction direction)
{
    const struct grid *grid = &projector->tiling.grid;
    const struct beam *beam = &projector->beam;
    double du = beam->detector.du;
    double gain = 1.0 / beam->detector.angles;
    struct view view;
    for (int i = 0; i < TILE_SIDE; i++) {
        view.column_places[i] = (float)(i * grid->dx * direction.cos / du);
        view.row_places[i] = (float)(-i * grid->dy * direction.sin / du);
        view.column_depths[i] = (float)(-i * grid->dx * direction.sin);
        view.row_depths[i] = (float)(-i * grid->dy * direction.cos);
        view.column_gains[i] = (float)(gain * exp(-beam->attenuation * view.column_depths[i]));
        view.row_gains[i] = (float)exp(-beam->attenuation * view.row_depths[i]);
    }
    return view;
}

/* From the axis to the furthest corner of any tile, in bins. */
static double tiled_radius(const struct sinogram *detector, const struct grid *grid)
{
    struct tiling tiling = tiling_of(grid);
    double left = grid->x0 - detector->axis[0];
    double top = grid->y0 - detector->axis[1];
    return hypot(fmax(-left, left + tiling.across * TILE_SIDE * grid->dx),
                 fmax(top, tiling.down * TILE_SIDE * grid->dy - top))
           / detector->du;
}

double projector_widest_sweep(const struct sinogram *detector, const struct grid *grid)
{
    return fmin(STRAIGHT_ARC, (MOST_TAPS - 4) / tiled_radius(detector, grid) / RADIANS);
}

static bool lay_out_rows(struct projector *projector, struct error *err)
{
    const struct sinogram *detector = &projector->beam.detector;
    const struct grid *grid = &projector->tiling.grid;
    double radius = tiled_radius(detector, grid);
    double first = detector->u0 / detector->du;
    projector->reach = projector->beam.sweeps ? MOST_TAPS : 2;
    double margin = fmax(ceil(radius + first), 0) + projector->reach + 4;
    double end = fmax(ceil(radius - first), detector->columns) + projector->reach + 4;
    if (!(margin + end < MOST_ROW_SIZE))
        return FAIL(err, "the slice lies too far from the axis for columns %g wide", detector->du);
    if (projector->beam.sweeps
        && fabs(detector->dangle) > 1.01 * projector_widest_sweep(detector, grid))
        return FAIL(err, "the vial turns too far during a frame; use more angles");
    projector->margin = (int)margin;
    projector->row_size = (int)(margin + end) | 1; /* rows then fall on different cache sets */
    return true;
}

bool projector_create(struct projector *projector, const struct beam *beam, const struct grid *grid,
                      struct error *err)
{
    const struct sinogram *detector = &beam->detector;
    enum simd simd;
    if (!simd_choose(&simd, err))
        return false;
    *projector = (struct projector){
        .beam = *beam,
        .tiling = tiling_of(grid),
        .kernels = kernels_of(simd),
        .fan_count = (detector->angles + FAN_ANGLES - 1) / FAN_ANGLES,
    };
    /* The angles that fill up the last fan keep a gain of 0. */
    size_t count = (size_t)projector->fan_count * FAN_ANGLES;
    projector->directions = array_new(count, sizeof *projector->directions);
    projector->views = array_new(count, sizeof *projector->views);
    if (!projector->directions || !projector->views)
        return FAIL_MEMORY(err);
    for (int angle = 0; angle < detector->angles; angle++) {
        double radians = (detector->angle0 + angle * detector->dangle) * RADIANS;
        projector->directions[angle] = (struct direction){ cos(radians), sin(radians) };
        projector->views[angle] = view_along(projector, projector->directions[angle]);
    }
    return lay_out_rows(projector, err);
}

void projector_free(struct projector *projector)
{
    free(projector->directions);
    free(projector->views);
}

bool projection_prepare(struct projection *projection, const struct projector *projector,
                        struct error *err)
{
    size_t tiles = tiling_count(&projector->tiling);
    if (!projection->choices)
        projection->choices = array_new(tiles, sizeof *projection->choices);
    return (projection->choices || FAIL_MEMORY(err))
           && lanes_reserve(&projection->bins, projector_bin_count(projector), err)
           && lanes_reserve(&projection->pixels, tiles * TILE_PIXELS, err);
}

void projection_free(struct projection *projection)
{
    lanes_free(&projection->bins);
    lanes_free(&projection->pixels);
    free(projection->choices);
}

static void aim_fan(const struct projector *projector, int fan_index, int across, int down,
                    struct fan *fan)
{
    const struct beam *beam = &projector->beam;
    const struct grid *grid = &projector->tiling.grid;
    double x = grid_x(grid, across * TILE_SIDE) - beam->detector.axis[0];
    double y = grid_y(grid, down * TILE_SIDE) - beam->detector.axis[1];
    double per_bin = 1 / beam->detector.du;
    fan->sweep = beam->sweeps ? (float)(fabs(beam->detector.dangle) * RADIANS * per_bin) : 0;
    for (int i = 0; i < FAN_ANGLES; i++) {
        struct direction direction = projector->directions[fan_index * FAN_ANGLES + i];
        fan->views[i] = &projector->views[fan_index * FAN_ANGLES + i];
        float along_row = fan->views[i]->column_places[TILE_SIDE - 1];
        float along_column = fan->views[i]->row_places[TILE_SIDE - 1];
        double u = x * direction.cos + y * direction.sin;
        double place = (u - beam->detector.u0) * per_bin - 0.5 + projector->margin;
        int start = (int)(place + MIN(along_row, 0) + MIN(along_column, 0)) - projector->reach;
        double depth = y * direction.cos - x * direction.sin;
        fan->starts[i] = i * projector->row_size + start;
        fan->places[i] = (float)(place - start);
        fan->depths[i] = (float)depth;
        fan->gains[i] = beam->attenuation > 0 ? (float)exp(-beam->attenuation * depth) : 1;
    }
}

static bool is_plain(const struct beam *beam, int fan_index)
{
    bool is_full = (fan_index + 1) * FAN_ANGLES <= beam->detector.angles;
    return is_full && !beam->sweeps && beam->attenuation == 0;
}

static void project_tile(const struct projector *projector, const struct projection *projection,
                         int fan_index, int across, int down, bool is_forward)
{
    size_t tile = (size_t)down * projector->tiling.across + across;
    struct lanes *pixels = projection->pixels.at + tile * TILE_PIXELS;
    uint32_t shade = projection->shade_numbers
                         ? projection->shade_numbers[tile * projector->fan_count + fan_index]
                         : 0;
    struct fan fan;
    aim_fan(projector, fan_index, across, down, &fan);
    fan.bins = projection->bins.at + (size_t)fan_index * FAN_ANGLES * projector->row_size;
    fan.shade = shade > 0 ? &projection->shades[shade - 1] : NULL;
    fan.is_plain = is_plain(&projector->beam, fan_index);
    if (!is_forward && fan_index == 0)
        lanes_clear(pixels, TILE_PIXELS);
    (is_forward ? projector->kernels->scatter
                : projector->kernels->gather)(&fan, &projection->choices[tile], pixels);
}

static void project_block(const struct projector *projector, const struct projection *projection,
                          int left, int top, bool is_forward)
{
    const struct tiling *tiling = &projector->tiling;
    int busy[BLOCK_SIDE * BLOCK_SIDE][2];
    int count = 0;
    for (int down = top; down < MIN(top + BLOCK_SIDE, tiling->down); down++) {
        for (int across = left; across < MIN(left + BLOCK_SIDE, tiling->across); across++) {
            busy[count][0] = across;
            busy[count][1] = down;
            count += !choice_is_empty(&projection->choices[(size_t)down * tiling->across + across]);
        }
    }
    for (int fan = 0; fan < projector->fan_count; fan++) {
        for (int i = 0; i < count; i++)
            project_tile(projector, projection, fan, busy[i][0], busy[i][1], is_forward);
    }
}

static void project(const struct projector *projector, const struct projection *projection,
                    bool is_forward)
{
    for (int top = 0; top < projector->tiling.down; top += BLOCK_SIDE) {
        for (int left = 0; left < projector->tiling.across; left += BLOCK_SIDE)
            project_block(projector, projection, left, top, is_forward);
    }
}

void project_back(const struct projector *projector, struct projection *projection)
{
    project(projector, projection, false);
}

void project_forward(const struct projector *projector, struct projection *projection)
{
    project(projector, projection, true);
}
