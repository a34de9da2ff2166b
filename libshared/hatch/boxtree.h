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
        size_t count; /* of its groups of level 0 */
    } vicinity;
    size_t focus_count;
    uint32_t *hits; /* three lists: the vicinity's, the last result, and the focus's */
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

/* For a run of searches that all stay within reach of this segment. Others may come between. */
void box_tree_focus(struct box_tree *tree, struct xy from, struct xy to, double reach);

/* As box_tree_find, for one of those searches. The normal is that of its segment. */
size_t box_tree_find_focused(struct box_tree *tree, struct xy from, struct xy to, struct xy normal,
                             double reach, const uint32_t **indices);

void box_tree_free(struct box_tree *tree);

#endif
