#include "infill/bins.h"

#include <stdlib.h>

#include "base/array.h"

static size_t bin_count(const struct bins *bins)
{
    return (size_t)bins->counts[0] * (size_t)bins->counts[1] * (size_t)bins->counts[2];
}

static struct bin *bin_row(const struct bins *bins, int y, int z)
{
    return bins->items + ((size_t)z * bins->counts[1] + y) * bins->counts[0];
}

bool bins_start(struct bins *bins, const struct layer *first, int layer_count, double size)
{
    const double pitches[3] = { first->grid.dx, first->grid.dy, first->dz };
    const int lengths[3] = { first->grid.width, first->grid.height, layer_count };
    for (int axis = 0; axis < 3; axis++) {
        bins->voxels[axis] = (int)CLAMP(round(size / pitches[axis]), 1, lengths[axis]);
        bins->counts[axis] = (lengths[axis] - 1) / bins->voxels[axis] + 3;
    }
    bins->items = array_new(bin_count(bins), sizeof *bins->items);
    return bins->items;
}

void bins_add(struct bins *bins, int layer, int row, int left, int right, const float *values)
{
    struct bin *items = bin_row(bins, row / bins->voxels[1] + 1, layer / bins->voxels[2] + 1) + 1;
    for (int x = left, index = left / bins->voxels[0]; x < right; index++) {
        int end = MIN((index + 1) * bins->voxels[0], right);
        items[index].weight += (float)(end - x);
        float sum = 0;
        for (; x < end; x++)
            sum += values[x];
        items[index].sum += sum;
    }
}

/* The empty rim keeps the end of one line from reaching the start of the next. */
static void smooth(const struct bin *from, size_t count, size_t stride, struct bin *to)
{
    static const struct bin none = { 0 };
    for (size_t i = 0; i < count; i++) {
        const struct bin *before = i >= stride ? &from[i - stride] : &none;
        const struct bin *after = i + stride < count ? &from[i + stride] : &none;
        to[i].sum = from[i].sum + (before->sum + after->sum) / 2;
        to[i].weight = from[i].weight + (before->weight + after->weight) / 2;
    }
}

bool bins_finish(struct bins *bins)
{
    size_t count = bin_count(bins);
    struct bin *first = array_new(count, sizeof *first);
    struct bin *second = array_new(count, sizeof *second);
    bool ok = first && second;
    if (ok) {
        smooth(bins->items, count, 1, first);
        smooth(first, count, (size_t)bins->counts[0], second);
        smooth(second, count, (size_t)bins->counts[0] * (size_t)bins->counts[1], first);
    }
    bins->range[0] = INFINITY;
    bins->range[1] = -INFINITY;
    for (size_t i = 0; ok && i < count; i++) {
        struct bin *bin = &bins->items[i];
        bin->sum = first[i].weight > 0 ? first[i].sum / first[i].weight : 0;
        if (bin->weight > 0) {
            bins->range[0] = fmin(bins->range[0], bin->sum);
            bins->range[1] = fmax(bins->range[1], bin->sum);
        }
    }
    free(first);
    free(second);
    return ok;
}

/* The last bin whose middle is not after the voxel's, and how far that is towards the next. */
static int locate(const struct bins *bins, int axis, int voxel, float *share)
{
    double place = (voxel + 0.5) / bins->voxels[axis] + 0.5;
    *share = (float)(place - floor(place));
    return (int)place;
}

void bins_read(const struct bins *bins, int layer, int row, int left, int right, float *values)
{
    float across = 0;
    float up = 0;
    int y = locate(bins, 1, row, &across);
    int z = locate(bins, 2, layer, &up);
    const struct bin *rows[4] = { bin_row(bins, y, z), bin_row(bins, y + 1, z),
                                  bin_row(bins, y, z + 1), bin_row(bins, y + 1, z + 1) };
    const float weights[4] = { (1 - across) * (1 - up), across * (1 - up), (1 - across) * up,
                               across * up };
    int size = bins->voxels[0];
    float unused = 0;
    for (int x = left, index = locate(bins, 0, left, &unused); x < right; index++) {
        float from = 0;
        float to = 0;
        for (int i = 0; i < 4; i++) {
            from += rows[i][index].sum * weights[i];
            to += rows[i][index + 1].sum * weights[i];
        }
        int start = (index - 1) * size;
        float slope = (to - from) / (float)size;
        float at_start = from - slope * (float)(size - 1) / 2;
        for (int end = MIN(start + size + size / 2, right); x < end; x++)
            values[x] = at_start + slope * (float)(x - start);
    }
}
