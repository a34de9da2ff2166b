#include "compare/spantree.h"

#include <limits.h>

#include "base/array.h"

enum {
    LEAF_ROWS = 8
};

/* A node's rows and layers, the ends left out. Its halves are the nodes 2n and 2n + 1. */
struct part {
    size_t node;
    int top;
    int bottom;
    int first_layer;
    int end_layer;
};

struct search {
    const struct span_tree *tree;
    const struct voxel_index *voxel;
    double enough;
    struct witness *witness;
};

static struct part whole_part(const struct mask_stack *stack)
{
    return (struct part){ 1, 0, stack->first.grid.height, 0, stack->count };
}

/* Across its longer side. False for a leaf. */
static bool halve(const struct layer *first, const struct part *part, struct part halves[2])
{
    int rows = part->bottom - part->top;
    int layers = part->end_layer - part->first_layer;
    if (rows <= LEAF_ROWS && layers == 1)
        return false;
    halves[0] = halves[1] = *part;
    halves[0].node = 2 * part->node;
    halves[1].node = 2 * part->node + 1;
    if (layers == 1 || (rows > LEAF_ROWS && rows * first->grid.dy > layers * first->dz))
        halves[0].bottom = halves[1].top = part->top + rows / 2;
    else
        halves[0].end_layer = halves[1].first_layer = part->first_layer + layers / 2;
    return true;
}

static struct column_range fill(struct span_tree *tree, const struct part *part)
{
    struct column_range range = { INT_MAX, -1 };
    struct part halves[2];
    if (halve(&tree->stack->first, part, halves)) {
        struct column_range first = fill(tree, &halves[0]);
        struct column_range second = fill(tree, &halves[1]);
        range.left = MIN(first.left, second.left);
        range.right = MAX(first.right, second.right);
        return tree->nodes[part->node] = range;
    }
    for (int y = part->top; y < part->bottom; y++) {
        struct row row = runs_row(&tree->stack->layers[part->first_layer], y);
        if (row.begin == row.end)
            continue;
        range.left = MIN(range.left, step_column(row.begin[0]));
        range.right = MAX(range.right, step_column(row.end[-1]) - 1);
    }
    return tree->nodes[part->node] = range;
}

bool span_tree_build(struct span_tree *tree, const struct mask_stack *stack)
{
    size_t count = 2;
    for (int rows = stack->first.grid.height; rows > LEAF_ROWS; rows = (rows + 1) / 2)
        count *= 2;
    for (int layers = stack->count; layers > 1; layers = (layers + 1) / 2)
        count *= 2;
    tree->stack = stack;
    tree->nodes = array_new(count, sizeof *tree->nodes);
    if (!tree->nodes)
        return false;
    const struct part whole = whole_part(stack);
    fill(tree, &whole);
    return true;
}

/* From a position to the range from first to last. */
static double gap_square(int position, int first, int last, double pitch)
{
    double gap = MAX(MAX(first - position, position - last), 0) * pitch;
    return gap * gap;
}

void span_tree_try_row(const struct span_tree *tree, const struct voxel_index *voxel, int row,
                       int layer, struct witness *witness)
{
    const struct mask_stack *stack = tree->stack;
    double side_square = gap_square(voxel->row, row, row, stack->first.grid.dy)
                         + gap_square(voxel->layer, layer, layer, stack->first.dz);
    if (layer < 0 || layer >= stack->count || side_square >= witness->square)
        return;
    struct row steps = runs_row(&stack->layers[layer], row);
    size_t count = row_size(steps) / 2;
    size_t after = 0; /* becomes the first span that starts beyond the voxel */
    for (size_t end = count; after < end;) {
        size_t middle = (after + end) / 2;
        if (step_column(steps.begin[2 * middle]) <= voxel->column)
            after = middle + 1;
        else
            end = middle;
    }
    for (size_t span = after > 0 ? after - 1 : 0; span <= after && span < count; span++) {
        int left = step_column(steps.begin[2 * span]);
        int right = step_column(steps.begin[2 * span + 1]) - 1;
        double square = side_square + gap_square(voxel->column, left, right, stack->first.grid.dx);
        if (square < witness->square)
            *witness = (struct witness){ square, side_square, left, right, row, layer };
    }
}

static double least_square(const struct search *search, const struct part *part)
{
    const struct layer *first = &search->tree->stack->first;
    const struct column_range *range = &search->tree->nodes[part->node];
    const struct voxel_index *voxel = search->voxel;
    if (range->right < range->left)
        return INFINITY;
    return gap_square(voxel->row, part->top, part->bottom - 1, first->grid.dy)
           + gap_square(voxel->layer, part->first_layer, part->end_layer - 1, first->dz)
           + gap_square(voxel->column, range->left, range->right, first->grid.dx);
}

static void descend(const struct search *search, const struct part *part)
{
    struct part halves[2];
    if (!halve(&search->tree->stack->first, part, halves)) {
        for (int row = part->top; row < part->bottom; row++)
            span_tree_try_row(search->tree, search->voxel, row, part->first_layer, search->witness);
        return;
    }
    const double squares[2] = { least_square(search, &halves[0]),
                                least_square(search, &halves[1]) };
    int nearer = squares[1] < squares[0];
    for (int turn = 0; turn < 2; turn++) {
        double found = search->witness->square;
        if (found > search->enough && squares[nearer ^ turn] < found)
            descend(search, &halves[nearer ^ turn]);
    }
}

void span_tree_search(const struct span_tree *tree, const struct voxel_index *voxel, double enough,
                      struct witness *witness)
{
    const struct search search = { tree, voxel, enough, witness };
    const struct part whole = whole_part(tree->stack);
    if (witness->square > enough)
        descend(&search, &whole);
}
