/*
 * The distance from each voxel of a few pages to the nearest surfel, taken as a small flat patch.
 *
 * The pages are halved again and again. Each box keeps only the surfels that could be the nearest
 * to one of its voxels, so that a small box is left with a few dozen however far away they are.
 */
#ifndef LITHOPIPE_DISTANCE_NEAREST_H
#define LITHOPIPE_DISTANCE_NEAREST_H

#include "distance/surfels.h"

/* A patch reaches this many voxels from its surfel: half a diagonal, so that patches meet. */
#define PATCH_RADIUS_3D 0.867F
#define PATCH_RADIUS_2D 0.708F

struct nearest_search {
    const struct surfels *surfels;
    float pitch[3];
    float patch_radius;
    float limit;
    int width;
    int height;
    int first_page;
    int page_count;
    float *const *distances; /* for each of those pages, row by row, with no sign */
};

/* Zero-initialise it, and free `items`. */
struct contenders {
    struct contender {
        float position[3];
        uint32_t index;
    } * items;
    size_t capacity;
};

/* False means that memory ran out. */
bool nearest_measure(const struct nearest_search *search, struct contenders *contenders);

#endif
