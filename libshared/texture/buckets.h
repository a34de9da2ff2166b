/* Finds which of many points in space lie near a place. Points are known by the order of adding. */
#ifndef LITHOPIPE_TEXTURE_BUCKETS_H
#define LITHOPIPE_TEXTURE_BUCKETS_H

#include <stdint.h>

#include "hatch/polylines.h"

#define NO_INDEX UINT32_MAX

/* Space cut into cubes, which are numbered row by row, and share places when the numbers wrap. */
struct cubes {
    double per_unit;
    size_t per_row;
    size_t per_level;
    size_t place_count; /* a power of two */
};

/* `page` is the size, seen from above, of where most points will be. */
struct cubes cubes_make(double side, struct xy page, size_t least_places);

static inline long cubes_index(const struct cubes *cubes, double position)
{
    return (long)floor(position * cubes->per_unit);
}

static inline size_t cubes_place(const struct cubes *cubes, long x, long y, long z)
{
    return ((size_t)z * cubes->per_level + (size_t)y * cubes->per_row + (size_t)x)
           & (cubes->place_count - 1);
}

static inline size_t cubes_locate(const struct cubes *cubes, const float at[3])
{
    return cubes_place(cubes, cubes_index(cubes, at[0]), cubes_index(cubes, at[1]),
                       cubes_index(cubes, at[2]));
}

/* The first and the last cube, along each axis, that are within reach of a point. */
static inline void cubes_cover(const struct cubes *cubes, const float at[3], double reach,
                               long low[3], long high[3])
{
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = cubes_index(cubes, at[axis] - reach);
        high[axis] = cubes_index(cubes, at[axis] + reach);
    }
}

/* Zero-initialise it. It keeps its memory from one reset to the next. */
struct buckets {
    struct cubes cubes;
    uint32_t *heads; /* for each place */
    struct bucket_entry {
        float at[3];
        uint32_t next;
    } * entries;
    size_t count;
    uint32_t *found; /* by the last search */
    size_t head_capacity;
    size_t capacity;
    size_t found_capacity;
};

/* Searches are fastest if they reach about a cube's side. False means that memory ran out. */
bool buckets_reset(struct buckets *buckets, double side, struct xy page, size_t most_count);
void buckets_add(struct buckets *buckets, const float at[3]);

/* Lists the points within reach, and returns their number. */
size_t buckets_find(struct buckets *buckets, const float at[3], double reach);

void buckets_free(struct buckets *buckets);

#endif
