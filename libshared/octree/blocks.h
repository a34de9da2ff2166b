/* Masks cut down to whole blocks, on a lattice that starts at the page's lowest x and y. */
#ifndef LITHOPIPE_OCTREE_BLOCKS_H
#define LITHOPIPE_OCTREE_BLOCKS_H

#include "morph/algebra.h"

/* Keeps the blocks of this size that are all solid. */
void mask_keep_blocks(struct algebra *algebra, struct runs *mask, int columns, int rows);

#endif
