/*
 * Finds the solid nearest to a voxel, exactly, from runs.
 *
 * The layers and rows are halved again and again, and each part knows the columns that its solid
 * spans. A search passes over the parts that are further away than what it has found.
 */
#ifndef LITHOPIPE_COMPARE_SPANTREE_H
#define LITHOPIPE_COMPARE_SPANTREE_H

#include "compare/pair.h"

struct voxel_index {
    int column;
    int row;
    int layer;
};

/* The solid span nearest to a voxel, of those tried so far. */
struct witness {
    double square;      /* of the distance between centres; INFINITY at first */
    double side_square; /* the share of that from rows and layers */
    int left;           /* both columns are solid */
    int right;
    int row;
    int layer;
};

struct span_tree {
    const struct mask_stack *stack;
    struct column_range {
        int left;
        int right; /* below left if there is no solid */
    } * nodes;
};

/* False means that memory ran out. Free `nodes`. */
bool span_tree_build(struct span_tree *tree, const struct mask_stack *stack);

/* Improves the witness from one row, which may lie beyond the stack. */
void span_tree_try_row(const struct span_tree *tree, const struct voxel_index *voxel, int row,
                       int layer, struct witness *witness);

/* Improves the witness until it is the nearest, or its square is at most `enough`. */
void span_tree_search(const struct span_tree *tree, const struct voxel_index *voxel, double enough,
                      struct witness *witness);

#endif
