#include "radon/projector.h"

#include <stdlib.h>

#include "base/array.h"

enum {
    BLOCK_SIDE = 4, /* in tiles: a block of them shares the bins that were fetched from memory */
    MOST_REACH = 255,
    MOST_ROW_SIZE = 1 << 21
};

#define RADIANS (M_PI / 180)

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
    double half_width = fmax(grid->dx * fabs(direction.cos), grid->dy * fabs(direction.sin));
    double gain = beam->is_ray_driven ? grid->dx * grid->dy / half_width : projector->gain;
    struct view view = { .slope = beam->is_ray_driven ? (float)(du / half_width) : 1 };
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

static bool lay_out_rows(struct projector *projector, struct error *err)
{
    const struct tiling *tiling = &projector->tiling;
    const struct grid *grid = &tiling->grid;
    const struct sinogram *detector = &projector->beam.detector;
    double left = grid->x0 - detector->axis[0];
    double top = grid->y0 - detector->axis[1];
    double radius = hypot(fmax(-left, left + tiling->across * TILE_SIDE * grid->dx),
                          fmax(top, tiling->down * TILE_SIDE * grid->dy - top));
    double sweep = radius / detector->du * fabs(detector->dangle) * RADIANS;
    double reach = projector->beam.sweeps ? ceil(sweep / 2) + 2 : 0;
    double margin = fmax(ceil((radius + detector->u0) / detector->du), 0) + reach + 6;
    double end = fmax(ceil((radius - detector->u0) / detector->du), detector->columns) + reach + 6;
    if (!(margin + end < MOST_ROW_SIZE))
        return FAIL(err, "the slice lies too far from the axis for columns %g wide", detector->du);
    if (reach > MOST_REACH)
        return FAIL(err, "the vial turns too far during a frame; use more angles");
    projector->margin = (int)margin;
    projector->row_size = (int)(margin + end) | 1; /* rows then fall on different cache sets */
    projector->most_reach = (int)reach;
    projector->most_window = (int)(TILE_SIDE * hypot(grid->dx, grid->dy) / detector->du) + 5;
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
        .gain = 1.0 / detector->angles,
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

/* A window of a sweep has zeros on both sides, as far as the filter reads beyond what it writes. */
static int window_stride(const struct projector *projector)
{
    return projector->most_window + 2 * projector->most_reach;
}

bool projection_prepare(struct projection *projection, const struct projector *projector,
                        struct error *err)
{
    size_t tiles = tiling_count(&projector->tiling);
    if (!projection->choices)
        projection->choices = array_new(tiles, sizeof *projection->choices);
    return (projection->choices || FAIL_MEMORY(err))
           && lanes_reserve(&projection->bins, projector_bin_count(projector), err)
           && lanes_reserve(&projection->pixels, tiles * TILE_PIXELS, err)
           && lanes_reserve(&projection->windows, (FAN_ANGLES + 1) * window_stride(projector), err);
}

void projection_free(struct projection *projection)
{
    lanes_free(&projection->bins);
    lanes_free(&projection->pixels);
    lanes_free(&projection->windows);
    free(projection->choices);
}

/* A fan at one tile, with what a sweep needs beyond it. */
struct crossing {
    struct fan fan;
    int counts[FAN_ANGLES]; /* of bins in each window */
};

static void cross_tile(const struct projector *projector, const struct projection *projection,
                       int fan_index, int across, int down, struct crossing *crossing)
{
    const struct beam *beam = &projector->beam;
    const struct grid *grid = &projector->tiling.grid;
    double x = grid_x(grid, across * TILE_SIDE) - beam->detector.axis[0];
    double y = grid_y(grid, down * TILE_SIDE) - beam->detector.axis[1];
    double per_bin = 1 / beam->detector.du;
    size_t first_bin = (size_t)fan_index * FAN_ANGLES * projector->row_size;
    struct fan *fan = &crossing->fan;
    fan->views = projector->views + fan_index * FAN_ANGLES;
    fan->bins = projection->bins.at + first_bin;
    for (int i = 0; i < FAN_ANGLES; i++) {
        struct direction direction = projector->directions[fan_index * FAN_ANGLES + i];
        float along_row = fan->views[i].column_places[TILE_SIDE - 1];
        float along_column = fan->views[i].row_places[TILE_SIDE - 1];
        double u = x * direction.cos + y * direction.sin;
        double place = (u - beam->detector.u0) * per_bin - 0.5 + projector->margin;
        int start = (int)(place + MIN(along_row, 0) + MIN(along_column, 0) - GRID_TOLERANCE);
        double depth = y * direction.cos - x * direction.sin;
        fan->windows[i] = i * projector->row_size + start;
        fan->places[i] = (float)(place - start);
        fan->depths[i] = (float)depth;
        fan->gains[i] = beam->attenuation > 0 ? (float)exp(-beam->attenuation * depth) : 1;
        fan->stops[i] = projection->stops ? projection->stops + first_bin + fan->windows[i] : NULL;
        float last = fan->places[i] + MAX(along_row, 0) + MAX(along_column, 0);
        crossing->counts[i] = (int)(last + GRID_TOLERANCE) + 2;
    }
}

/*
 * As the angle sweeps, a pixel moves across the rays in proportion to its depth. A tile is small
 * enough for one such blur: a box whose end taps are set to give the true variance.
 */
static struct taps sweep_taps(const struct projector *projector, const struct fan *fan, int angle,
                              float *weights)
{
    const struct view *view = &fan->views[angle];
    const struct sinogram *detector = &projector->beam.detector;
    float depth = fan->depths[angle]
                  + (view->column_depths[TILE_SIDE - 1] + view->row_depths[TILE_SIDE - 1]) / 2;
    float width = depth * (float)(detector->dangle * RADIANS / detector->du);
    float variance = width * width / 12;
    float reach = 1;
    while (reach * (reach + 1) < 3 * variance)
        reach++;
    float inner = 2 * reach - 1;
    float end = inner * (variance - reach * (reach - 1) / 3) / (2 * (reach * reach - variance));
    float scale = 1 / (inner + 2 * end);
    for (int tap = 0; tap < (int)reach; tap++)
        weights[tap] = scale;
    weights[(int)reach] = end * scale;
    return (struct taps){ weights, (int)reach };
}

static struct fan fan_on_windows(const struct projector *projector,
                                 const struct projection *projection, const struct fan *fan)
{
    struct fan moved = *fan;
    moved.bins = projection->windows.at;
    for (int i = 0; i < FAN_ANGLES; i++)
        moved.windows[i] = i * window_stride(projector) + 2 * projector->most_reach;
    return moved;
}

static void gather_swept(const struct projector *projector, const struct projection *projection,
                         const struct crossing *crossing, size_t tile)
{
    const struct fan *fan = &crossing->fan;
    struct fan swept = fan_on_windows(projector, projection, fan);
    float weights[MOST_REACH + 1];
    for (int i = 0; i < FAN_ANGLES; i++)
        projector->kernels->filter(fan->bins + fan->windows[i], crossing->counts[i],
                                   sweep_taps(projector, fan, i, weights), false,
                                   swept.bins + swept.windows[i]);
    projector->kernels->gather(&swept, &projection->choices[tile],
                               projection->pixels.at + tile * TILE_PIXELS);
}

static void scatter_swept(const struct projector *projector, const struct projection *projection,
                          const struct crossing *crossing, size_t tile)
{
    const struct fan *fan = &crossing->fan;
    struct fan swept = fan_on_windows(projector, projection, fan);
    projector->kernels->scatter(&swept, &projection->choices[tile],
                                projection->pixels.at + tile * TILE_PIXELS);
    float weights[MOST_REACH + 1];
    for (int i = 0; i < FAN_ANGLES; i++) {
        struct taps taps = sweep_taps(projector, fan, i, weights);
        struct lanes *window = swept.bins + swept.windows[i];
        projector->kernels->filter(window - taps.reach, crossing->counts[i] + 2 * taps.reach, taps,
                                   true, fan->bins + fan->windows[i] - taps.reach);
        lanes_clear(window, crossing->counts[i]);
    }
}

static void project_tile(const struct projector *projector, const struct projection *projection,
                         int fan, int across, int down, bool is_forward)
{
    size_t tile = (size_t)down * projector->tiling.across + across;
    struct lanes *pixels = projection->pixels.at + tile * TILE_PIXELS;
    struct crossing crossing;
    cross_tile(projector, projection, fan, across, down, &crossing);
    if (!is_forward && fan == 0)
        lanes_clear(pixels, TILE_PIXELS);
    if (projector->beam.sweeps)
        (is_forward ? scatter_swept : gather_swept)(projector, projection, &crossing, tile);
    else if (is_forward)
        projector->kernels->scatter(&crossing.fan, &projection->choices[tile], pixels);
    else
        projector->kernels->gather(&crossing.fan, &projection->choices[tile], pixels);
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
    lanes_clear(projection->windows.at, (FAN_ANGLES + 1) * window_stride(projector));
    project(projector, projection, true);
}
