/*
 * One plane of a layered depth image: for each ray, the depths at which it enters and leaves the
 * solid. The solid is where the winding number is positive, so shells that overlap unite.
 */
#ifndef LITHOPIPE_SLICE_RAYS_H
#define LITHOPIPE_SLICE_RAYS_H

#include "slice/sweep.h"

/*
 * A depth is u in fixed point. Its lowest bits are cleared, so that faces that coincide have equal
 * depths in spite of rounding, and the last is then set where the ray leaves. At equal depths
 * entering so sorts first, and bodies that touch have no gap.
 */
enum {
    DEPTH_FRACTION_BITS = 40,
    DEPTH_NOISE_BITS = 14
};

#define DEPTH_ONE ((int64_t)1 << DEPTH_FRACTION_BITS)

static inline bool depth_is_exit(int64_t depth)
{
    return depth & 1;
}

/* Where a facet's cut crosses the rays from first_ray up to end_ray. */
struct segment {
    int64_t u;
    int64_t u_per_ray;
    int first_ray;
    int end_ray;
    uint32_t triangle;
    bool is_exit;
};

/* Zero-initialise it. It keeps its memory from one cast to the next. */
struct rays {
    int count;
    size_t *starts;  /* count + 1 indices into depths */
    int64_t *depths; /* for each ray: rising, in pairs of entry and exit */
    struct segment *segments;
    size_t segment_count;
    double inverted_length; /* of all rays, in cells, where the winding number is negative */
    size_t start_capacity;
    size_t depth_capacity;
    size_t segment_capacity;
};

/* False means that memory ran out. */
bool rays_cast(const struct sweep *sweep, int plane, const struct facet_list *cut,
               struct rays *rays);

/* Fills in the triangle at each depth. */
void rays_find_triangles(const struct rays *rays, uint32_t *triangles);

void rays_free(struct rays *rays);

#endif
