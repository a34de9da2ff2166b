/*
 * Only the largest distance is wanted, so a voxel is done with once any solid is found within the
 * largest so far, and that solid settles a whole stretch of its row. Few need the nearest.
 */
#include "compare/farthest.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/number.h"
#include "compare/spantree.h"
#include "raster/combine.h"

enum {
    SAMPLE_LAYERS = 8,
    SAMPLE_ROWS = 32
};

struct hunt {
    const struct span_tree *tree;
    double square;
    struct voxel_index place;
    int row_offset; /* from a voxel to its witness in the last search, which often serves again */
    int layer_offset;
    bool has_failed;
};

/* Returns the columns round the voxel that are no farther than the farthest so far. */
static struct column_range settle(struct hunt *hunt, const struct voxel_index *voxel)
{
    struct witness witness = { .square = INFINITY };
    span_tree_try_row(hunt->tree, voxel, voxel->row, voxel->layer, &witness);
    span_tree_try_row(hunt->tree, voxel, voxel->row + hunt->row_offset,
                      voxel->layer + hunt->layer_offset, &witness);
    if (witness.square > hunt->square) {
        span_tree_search(hunt->tree, voxel, hunt->square, &witness);
        hunt->row_offset = witness.row - voxel->row;
        hunt->layer_offset = witness.layer - voxel->layer;
    }
    if (witness.square > hunt->square) {
        hunt->square = witness.square;
        hunt->place = *voxel;
    }
    double room = sqrt(hunt->square - witness.side_square) / hunt->tree->stack->first.grid.dx;
    int reach = (int)fmin(room, GRID_LONGEST_SIDE);
    return (struct column_range){ MIN(witness.left - reach, voxel->column),
                                  MAX(witness.right + reach, voxel->column) };
}

static void settle_between(struct hunt *hunt, struct voxel_index voxel, int left, int right)
{
    while (left <= right) {
        voxel.column = left + (right - left) / 2;
        struct column_range settled = settle(hunt, &voxel);
        settle_between(hunt, voxel, left, settled.left - 1);
        left = settled.right + 1;
    }
}

/* The ends come first: the farthest is often at one, and a slow climb to it would be dear. */
static void settle_span(struct hunt *hunt, struct voxel_index voxel, int left, int right)
{
    voxel.column = left;
    left = settle(hunt, &voxel).right + 1;
    voxel.column = right;
    if (left <= right)
        settle_between(hunt, voxel, left, settle(hunt, &voxel).left - 1);
}

static void hunt_in_layer(struct hunt *hunt, const struct mask_stack *from, int layer, int row_step)
{
    const struct grid *grid = &from->first.grid;
    uint32_t *steps = malloc((2 * (size_t)grid->width + 4) * sizeof *steps);
    hunt->has_failed |= !steps;
    for (int row = 0; steps && row < grid->height && hunt->square < INFINITY; row += row_step) {
        const uint32_t *end =
            row_combine(runs_row(&from->layers[layer], row),
                        runs_row(&hunt->tree->stack->layers[layer], row), COMBINE_SUB, steps);
        for (const uint32_t *step = steps; step < end; step += 2)
            settle_span(hunt, (struct voxel_index){ 0, row, layer }, step_column(step[0]),
                        step_column(step[1]) - 1);
    }
    free(steps);
}

/* Every layer starts from the same sample, so that the place does not depend on the threads. */
static void hunt_everywhere(struct hunt *best, const struct mask_stack *from, struct hunt *hunts)
{
    for (int layer = 0; layer < from->count; layer += SAMPLE_LAYERS)
        hunt_in_layer(best, from, layer, SAMPLE_ROWS);
#pragma omp parallel for schedule(dynamic)
    for (int layer = 0; layer < from->count; layer++) {
        struct hunt hunt = *best;
        hunt_in_layer(&hunt, from, layer, 1);
        hunts[layer] = hunt;
    }
    for (int layer = 0; layer < from->count && !best->has_failed; layer++) {
        if (hunts[layer].has_failed || hunts[layer].square > best->square)
            *best = hunts[layer];
    }
}

bool farthest_find(const struct mask_stack *from, const struct mask_stack *to,
                   struct farthest *farthest, struct error *err)
{
    struct span_tree tree = { 0 };
    struct hunt best = { .tree = &tree };
    struct hunt *hunts = array_new(from->count, sizeof *hunts);
    best.has_failed = !hunts || !span_tree_build(&tree, to);
    if (!best.has_failed)
        hunt_everywhere(&best, from, hunts);
    free(hunts);
    free(tree.nodes);
    const struct layer *first = &from->first;
    *farthest = (struct farthest){ sqrt(best.square),
                                   { number_tidy(grid_x(&first->grid, best.place.column)),
                                     number_tidy(grid_y(&first->grid, best.place.row)),
                                     number_tidy(first->z + best.place.layer * first->dz) } };
    return !best.has_failed || FAIL_MEMORY(err);
}
