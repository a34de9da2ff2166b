#include "slice/rays.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/hot.h"

#define NOISE_MASK (((int64_t)1 << DEPTH_NOISE_BITS) - 1)

struct point {
    double u;
    double v;
};

/* Both triangles of an edge take it from its lower end, so they get the very same point. */
static inline struct point cut_edge(const double low[3], const double high[3], double w)
{
    double share = (w - low[2]) / (high[2] - low[2]);
    return (struct point){ low[0] + share * (high[0] - low[0]),
                           snap_to_whole(low[1] + share * (high[1] - low[1])) };
}

static inline int first_ray_from(double v, int ray_count)
{
    int ray = (int)v;
    ray += ray < v;
    return CLAMP(ray, 0, ray_count);
}

/* A ray through an end belongs to the segment above that end, so it is counted exactly once. */
static inline struct segment cut_facet(const struct sweep *sweep, const struct facet *facet,
                                       double w)
{
    const double *low = sweep->vertices[facet->corners[0]];
    const double *middle = sweep->vertices[facet->corners[1]];
    const double *high = sweep->vertices[facet->corners[2]];
    int is_upper_half = middle[2] <= w;
    struct point from = cut_edge(low, high, w);
    struct point to = cut_edge(sweep->vertices[facet->corners[is_upper_half]],
                               sweep->vertices[facet->corners[is_upper_half + 1]], w);
    int from_ray = first_ray_from(from.v, sweep->lattice.across.count);
    int to_ray = first_ray_from(to.v, sweep->lattice.across.count);
    struct segment segment = {
        .first_ray = MIN(from_ray, to_ray),
        .end_ray = MAX(from_ray, to_ray),
        .triangle = facet->triangle,
        .is_exit = (to_ray > from_ray) != facet->is_reversed,
    };
    if (from_ray == to_ray)
        return segment;

    /* A segment that meets a single ray can be too steep for fixed point, and needs no slope. */
    double slope = (to.u - from.u) / (to.v - from.v);
    double u = from.u + (segment.first_ray - from.v) * slope;
    segment.u = (int64_t)(u * (double)DEPTH_ONE) + NOISE_MASK / 2;
    segment.u_per_ray = (int64_t)(CLAMP(slope, -0x1p21, 0x1p21) * (double)DEPTH_ONE);
    return segment;
}

static inline int64_t depth_at(int64_t u, bool is_exit)
{
    return (u & ~NOISE_MASK) | is_exit;
}

/* Leaves in starts[ray + 1] where that ray's crossings will begin. Returns how many there are. */
static size_t cut_facets(const struct sweep *sweep, int plane, const struct facet_list *cut,
                         struct rays *rays)
{
    size_t *changes = rays->starts + 1;
    memset(rays->starts, 0, ((size_t)rays->count + 2) * sizeof *rays->starts);
    struct segment *out = rays->segments;
    for (size_t i = 0; i < cut->count; i++) {
        *out = cut_facet(sweep, &cut->items[i], plane);
        changes[out->first_ray]++;
        changes[out->end_ray]--;
        out += out->first_ray < out->end_ray;
    }
    rays->segment_count = (size_t)(out - rays->segments);

    size_t crossings = 0;
    size_t total = 0;
    for (int ray = 0, count = rays->count; ray < count; ray++) {
        crossings += changes[ray];
        changes[ray] = total;
        total += crossings;
    }
    return total;
}

static void spread_crossings(struct rays *rays)
{
    size_t *restrict cursors = rays->starts + 1;
    int64_t *restrict depths = rays->depths;
    for (size_t i = 0; i < rays->segment_count; i++) {
        struct segment segment = rays->segments[i];
        for (int ray = segment.first_ray; ray < segment.end_ray; ray++) {
            depths[cursors[ray]++] = depth_at(segment.u, segment.is_exit);
            segment.u += segment.u_per_ray;
        }
    }
}

static int compare_depths(const void *left, const void *right)
{
    int64_t a = *(const int64_t *)left;
    int64_t b = *(const int64_t *)right;
    return (a > b) - (a < b);
}

/* They are nearly in order as a rule. Long slanting struts are the exception. */
static void sort_depths(int64_t *depths, size_t count)
{
    size_t moves = 0;
    for (size_t i = 1; i < count; i++) {
        int64_t depth = depths[i];
        size_t place = i;
        for (; place > 0 && depths[place - 1] > depth; place--)
            depths[place] = depths[place - 1];
        depths[place] = depth;
        moves += i - place;
        if (moves > 32 * count) {
            qsort(depths, count, sizeof *depths, compare_depths);
            return;
        }
    }
}

static size_t keep_boundaries(const int64_t *crossings, size_t count, int64_t *boundaries,
                              double *inverted_length)
{
    size_t kept = 0;
    int winding = 0;
    int64_t previous = 0;
    for (size_t i = 0; i < count; i++) {
        int64_t depth = crossings[i];
        if (winding < 0)
            *inverted_length += (double)(depth - previous) / (double)DEPTH_ONE;
        previous = depth;
        int before = winding;
        winding += depth_is_exit(depth) ? -1 : 1;
        boundaries[kept] = depth;
        kept += before + winding == 1;
    }
    return kept;
}

/* Whether they rise, entering and leaving in turn, as they do in most rays of a sound mesh. */
static inline bool is_resolved(const int64_t *depths, size_t count)
{
    int64_t previous = INT64_MIN / 2;
    int64_t disorder = 0; /* negative once a depth has fallen */
    int64_t alternates = 1;
    for (size_t i = 0; i < count; i += 2) {
        disorder |= (depths[i] - previous) | (depths[i + 1] - depths[i]);
        alternates &= ~depths[i] & depths[i + 1];
        previous = depths[i + 1];
    }
    return disorder >= 0 && alternates;
}

static void resolve_crossings(struct rays *rays)
{
    size_t *starts = rays->starts;
    int64_t *depths = rays->depths;
    rays->inverted_length = 0;
    size_t begin = 0;
    size_t kept = 0;
    for (int ray = 0, count = rays->count; ray < count; ray++) {
        size_t end = starts[ray + 1];
        if (kept == begin && is_resolved(depths + begin, end - begin)) {
            kept = end;
        } else {
            sort_depths(depths + begin, end - begin);
            kept +=
                keep_boundaries(depths + begin, end - begin, depths + kept, &rays->inverted_length);
            starts[ray + 1] = kept;
        }
        begin = end;
    }
}

HOT_LOOP bool rays_cast(const struct sweep *sweep, int plane, const struct facet_list *cut,
                        struct rays *rays)
{
    rays->count = sweep->lattice.across.count;
    if (!ARRAY_RESERVE(rays->starts, rays->start_capacity, (size_t)rays->count + 2)
        || !ARRAY_RESERVE(rays->segments, rays->segment_capacity, cut->count + 1))
        return false;
    size_t crossing_count = cut_facets(sweep, plane, cut, rays);
    if (!ARRAY_RESERVE(rays->depths, rays->depth_capacity, crossing_count + 1))
        return false;
    spread_crossings(rays);
    resolve_crossings(rays);
    return true;
}

void rays_find_triangles(const struct rays *rays, uint32_t *triangles)
{
    for (size_t i = 0; i < rays->segment_count; i++) {
        struct segment segment = rays->segments[i];
        for (int ray = segment.first_ray; ray < segment.end_ray; ray++) {
            int64_t depth = depth_at(segment.u, segment.is_exit);
            const int64_t *found =
                bsearch(&depth, rays->depths + rays->starts[ray],
                        rays->starts[ray + 1] - rays->starts[ray], sizeof depth, compare_depths);
            if (found)
                triangles[found - rays->depths] = segment.triangle;
            segment.u += segment.u_per_ray;
        }
    }
}

void rays_free(struct rays *rays)
{
    free(rays->starts);
    free(rays->depths);
    free(rays->segments);
    *rays = (struct rays){ 0 };
}
