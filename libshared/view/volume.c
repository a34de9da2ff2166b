#include "view/volume.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "view/thicken.h"

enum {
    /* Coarser voxels are divided, or the surface would round their corners away. */
    FEWEST_CELLS_ALONG = 64,
    /* The lattice overhangs the bounds by under two cells, and has an empty one at each end. */
    SPARE_CELLS = 4,
    /* Fixed-point fractions, which add up faster than floats. */
    WEIGHT_BITS = 30,
    PLACE_BITS = 24
};

bool volume_init(struct volume *volume, const struct box *bounds,
                 const struct volume_detail *detail, struct error *err)
{
    *volume = (struct volume){ .bounds = *bounds, .detail = *detail };
    double diagonal = box_diagonal(bounds);
    if (box_is_empty(bounds) || !(diagonal > 1e-12 && diagonal < 1e12))
        return FAIL(err, "the stack's bounds are too small or too large to draw");
    size_t side = (size_t)detail->longest_side + SPARE_CELLS;
    volume->cells = array_new(detail->most_cells, 1);
    volume->changes = array_new(side * side, sizeof *volume->changes);
    volume->is_row_used = array_new(side, sizeof *volume->is_row_used);
    return (volume->cells && volume->changes && volume->is_row_used) || FAIL_MEMORY(err);
}

/* Tries cells that are at least `finest` wide. False if there are too many. */
static bool try_lattice(struct volume *volume, const struct layer *layer, double finest,
                        double coarsest)
{
    const double voxel[3] = { layer->grid.dx, layer->grid.dy, layer->dz };
    const double edge[3] = { layer->grid.x0, layer->grid.y0, layer->z - layer->dz / 2 };
    double cell_count = 1;
    for (int axis = 0; axis < 3; axis++) {
        /* A cell far wider than the whole part would hold too little of it to count. */
        double wanted = fmin(finest, box_size(&volume->bounds, axis));
        double voxels = fmax(ceil(wanted / voxel[axis]), 1);
        if (voxel[axis] > fmax(coarsest, 2 * finest))
            voxels = 1 / ceil(voxel[axis] / fmax(coarsest, 2 * finest));
        double pitch = voxels * voxel[axis];
        double snap = fmin(pitch, voxel[axis]);
        double low = volume->bounds.low[axis];
        double start = edge[axis] + snap * floor((low - edge[axis]) / snap + GRID_TOLERANCE);
        double inner = ceil((volume->bounds.high[axis] - start) / pitch - GRID_TOLERANCE);
        volume->size[axis] = (int)fmin(fmax(inner, 1), volume->detail.longest_side + 2) + 2;
        volume->corner[axis] = start - pitch;
        volume->pitch[axis] = pitch;
        volume->voxels_per_cell[axis] = voxels;
        cell_count *= volume->size[axis];
    }
    return cell_count <= (double)volume->detail.most_cells;
}

static void choose_lattice(struct volume *volume, const struct layer *layer)
{
    const struct box *bounds = &volume->bounds;
    double longest = fmax(fmax(box_size(bounds, 0), box_size(bounds, 1)), box_size(bounds, 2));
    double finest = longest / volume->detail.longest_side;
    while (!try_lattice(volume, layer, finest, longest / FEWEST_CELLS_ALONG))
        finest *= 1.03;
}

static void store_plane(struct volume *volume)
{
    int width = volume->size[0];
    for (int y = 1; y < volume->size[1] - 1; y++) {
        if (!volume->is_row_used[y])
            continue;
        int64_t *changes = volume->changes + (size_t)y * (width + 1);
        uint8_t *cells = volume_row(volume, y, volume->plane);
        /* Nearly rounding up keeps what is very thin, but not the sum's own noise. */
        int64_t sum = (int64_t)1023 << (WEIGHT_BITS - 10);
        for (int x = 1; x < width - 1; x++) {
            sum += changes[x];
            int64_t filled = cells[x] + (sum >> WEIGHT_BITS);
            cells[x] = (uint8_t)MIN(filled, SOLID);
        }
        memset(changes, 0, (size_t)(width + 1) * sizeof *changes);
        volume->is_row_used[y] = false;
    }
}

/* Column c begins at cell `offset + c * scale`. */
static void add_row(int64_t *changes, int width, struct row row, int64_t offset, int64_t scale,
                    int64_t weight)
{
    const int64_t one = (int64_t)1 << PLACE_BITS;
    int64_t last = (width - 1) * one;
    int previous = 0;
    for (const uint32_t *step = row.begin; step < row.end; step++) {
        int64_t x = offset + step_column(*step) * scale;
        x = CLAMP(x, one, last);
        int64_t change = weight * (step_value(*step) - previous);
        int64_t deferred = (change * (x & (one - 1))) >> PLACE_BITS;
        changes[x >> PLACE_BITS] += change - deferred;
        changes[(x >> PLACE_BITS) + 1] += deferred;
        previous = step_value(*step);
    }
}

/* The limit keeps add_row from overflowing on a page that lies absurdly far from its bounds. */
static int64_t to_fixed(double value, int bits)
{
    value *= (double)((int64_t)1 << bits);
    return llrint(CLAMP(value, -0x1p42, 0x1p42));
}

/*
 * Where between two sampled rows this layer looks, from 0 to 1. The layers of a plane take the even
 * turns upward and the odd ones downward, so that slopes either way are sampled alike.
 */
static double row_phase(const struct volume *volume, const struct layer *layer, double layers)
{
    double bottom = volume->corner[2] + volume->plane * volume->pitch[2];
    double index = fmin(fmax(floor((layer->z - bottom) / layer->dz), 0), layers - 1);
    double turn = 2 * index < layers ? 2 * index : 2 * (layers - index) - 1;
    return (turn + 0.5) / layers;
}

static void add_to_plane(struct volume *volume, const struct layer *layer, const struct runs *runs,
                         double share)
{
    const struct grid *grid = &layer->grid;
    double layers = fmax(round(volume->pitch[2] / layer->dz), 1);
    double rows = fmin(fmax(round(volume->pitch[1] / grid->dy), 1), GRID_LONGEST_SIDE);
    int samples = (int)fmin(rows, ceil(fmax(rows, volume->detail.rows_per_cell) / layers));
    double stride = volume->pitch[1] / grid->dy / samples;
    double first = (grid->y0 - volume->corner[1]) / grid->dy;
    first -= stride * row_phase(volume, layer, layers);
    int64_t offset = to_fixed((grid->x0 - volume->corner[0]) / volume->pitch[0], PLACE_BITS);
    int64_t scale = to_fixed(grid->dx / volume->pitch[0], PLACE_BITS);
    int64_t weight = to_fixed(share / samples, WEIGHT_BITS);
    int width = volume->size[0];

    for (int y = volume->size[1] - 2; y > 0; y--) {
        for (int sample = samples - 1; sample >= 0; sample--) {
            double at = first - (y * samples + sample) * stride;
            if (!(at >= 0 && at < runs->height))
                continue;
            struct row row = runs_row(runs, (int)at);
            if (row.begin == row.end)
                continue;
            add_row(volume->changes + (size_t)y * (width + 1), width, row, offset, scale, weight);
            volume->is_row_used[y] = true;
        }
    }
}

void volume_add(struct volume *volume, const struct layer *layer, const struct runs *runs)
{
    if (volume->size[0] == 0)
        choose_lattice(volume, layer);
    double low = (layer->z - layer->dz / 2 - volume->corner[2]) / volume->pitch[2];
    double high = low + layer->dz / volume->pitch[2];
    double least_share = GRID_TOLERANCE * fmin(high - low, 1);
    int end = volume->size[2] - 1;
    for (int plane = (int)fmin(fmax(low, 1), end); plane < end && plane < high; plane++) {
        double share = fmin(high, plane + 1) - fmax(low, plane);
        if (share <= least_share)
            continue;
        if (plane != volume->plane)
            store_plane(volume);
        volume->plane = plane;
        add_to_plane(volume, layer, runs, share);
    }
}

bool volume_finish(struct volume *volume, struct error *err)
{
    if (volume->size[0] == 0)
        return true;
    store_plane(volume);
    return thicken_walls(volume->cells, volume->size) || FAIL_MEMORY(err);
}

static uint8_t mean_of_eight(const struct volume *volume, int x, int y, int z)
{
    int sum = 0;
    for (int corner = 0; corner < 8; corner++)
        sum += volume_row(volume, y - corner / 2 % 2, z - corner / 4)[x - corner % 2];
    return (uint8_t)((sum + 7) / 8);
}

/* In place: each new cell lies no later in memory than the old ones that it is made from. */
bool volume_coarsen(struct volume *volume, struct error *err)
{
    const struct volume fine = *volume;
    int *size = volume->size;
    for (int axis = 0; axis < 3; axis++) {
        size[axis] = (size[axis] - 1) / 2 + 2;
        volume->corner[axis] -= volume->pitch[axis];
        volume->pitch[axis] *= 2;
        volume->voxels_per_cell[axis] *= 2;
    }
    for (int z = 0; z < size[2]; z++) {
        for (int y = 0; y < size[1]; y++) {
            bool is_border = z == 0 || y == 0 || z == size[2] - 1 || y == size[1] - 1;
            uint8_t *cells = volume_row(volume, y, z);
            for (int x = 0; x < size[0]; x++) {
                bool is_empty = is_border || x == 0 || x == size[0] - 1;
                cells[x] = is_empty ? 0 : mean_of_eight(&fine, 2 * x, 2 * y, 2 * z);
            }
        }
    }
    return volume_finish(volume, err);
}

void volume_free(struct volume *volume)
{
    free(volume->cells);
    free(volume->changes);
    free(volume->is_row_used);
    *volume = (struct volume){ 0 };
}
