/* Carves a few whole blocks' height of the solid. Slabs are independent of each other. */
#ifndef LITHOPIPE_OCTREE_SLAB_H
#define LITHOPIPE_OCTREE_SLAB_H

#include "carve/layer.h"
#include "octree/plan.h"

/* Zero-initialise it. It keeps its memory from one use to the next. */
struct octree_slab {
    int height; /* the layers that it has room for */
    int reach;  /* and the further ones below and above */
    int count;  /* that it has */
    int below;  /* further layers that there are; beyond them is void */
    int above;
    struct runs *sections; /* see octree_section */
    struct runs *grades;   /* for each layer, if there is a stress field; see grades.h */
    struct page *pages;    /* see octree_page */

    uint64_t voxels[OCTREE_MOST_LEVELS];
    struct tally unloaded; /* solid for which the field has no stress */
};

/* Zero-initialise it. It only lends its memory. */
struct octree_workspace {
    struct algebra algebra;
    struct runs mask;
    struct runs *commons;
    struct tier *tiers;
    int tier_capacity;
};

/* From -below up to count + above. */
static inline struct runs *octree_section(const struct octree_slab *slab, int layer)
{
    return &slab->sections[slab->reach + layer];
}

/* The page of a level that holds this layer. The levels' pages lie one after the other. */
static inline struct page *octree_page(const struct octree_slab *slab, int level, int layer)
{
    return &slab->pages[2 * slab->height - (2 * slab->height >> level) + (layer >> level)];
}

/* The height is a multiple of the largest block's. Does nothing the second time. */
bool octree_slab_allocate(struct octree_slab *slab, int height, int reach, struct error *err);

/*
 * The sections and grades are filled, and level0's pages have their layer and keys. Afterwards
 * each page of a whole block's height has its mask, and is packed unless that is empty.
 */
bool octree_slab_carve(struct octree_slab *slab, const struct octree_plan *plan,
                       struct octree_workspace *workspace, struct error *err);

void octree_slab_free(struct octree_slab *slab);
void octree_workspace_free(struct octree_workspace *workspace);

#endif
