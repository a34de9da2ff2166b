/* Finds which of many segments lie near another. It is fast if they are added along lines. */
#ifndef LITHOPIPE_HATCH_BOXTREE_H
#define LITHOPIPE_HATCH_BOXTREE_H

#include <stdint.h>

#include "hatch/polylines.h"

enum {
    BOX_LANES = 8,
    BOX_MOST_LEVELS = 11 /* enough for any index of 32 bits */
};

/* Zero-initialise it. It keeps its memory from one use to the next. */
struct box_tree {
    struct box_group {
        float middle[2][BOX_LANES];
        float half[2][BOX_LANES];
    } * groups; /* box i of a level holds group i of the level below; level 0 has the segments */
    size_t level_starts[BOX_MOST_LEVELS];
    int level_count;
    size_t count;
    double size_sum;  /* of the segments' widths and heights */
    double largest;   /* coordinate, which bounds the rounding */
    struct vicinity { /* of an earlier search, since the next is mostly close by */
        struct xy from;
        struct xy to;
        double reach;
        const uint32_t *groups; /* of level 0 */
        size_t count;
    } vicinity;
    uint32_t *hits; /* two lists: the vicinity's, and the last result */
    size_t group_capacity;
    size_t hit_capacity;
};

/* Empties it, and makes room for the segments. False means that memory ran out. */
bool box_tree_begin(struct box_tree *tree, size_t most_count);
void box_tree_add(struct box_tree *tree, struct xy from, struct xy to);
void box_tree_finish(struct box_tree *tree);

/* The rising indices of at least the segments within reach, valid until the next search. */
size_t box_tree_find(struct box_tree *tree, struct xy from, struct xy to, double reach,
                     const uint32_t **indices);

void box_tree_free(struct box_tree *tree);

#endif
