#include "texture/buckets.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/hot.h"
#include "solid/hash.h"

struct cubes cubes_make(double side, struct xy page, size_t least_places)
{
    /* With odd strides, the cubes of an upright wall do not come back to the same few places. */
    size_t per_row = (size_t)(page.x / side + 2) | 1;
    size_t rows = (size_t)(page.y / side + 2) | 1;
    return (struct cubes){ 1 / side, per_row, per_row * rows, hash_table_size(least_places) };
}

bool buckets_reset(struct buckets *buckets, double side, struct xy page, size_t most_count)
{
    buckets->cubes = cubes_make(side, page, 2 * most_count);
    buckets->count = 0;
    if (!ARRAY_RESERVE(buckets->heads, buckets->head_capacity, buckets->cubes.place_count)
        || !ARRAY_RESERVE(buckets->entries, buckets->capacity, most_count)
        || !ARRAY_RESERVE(buckets->found, buckets->found_capacity, most_count))
        return false;
    memset(buckets->heads, 0xff, buckets->cubes.place_count * sizeof *buckets->heads);
    return true;
}

void buckets_add(struct buckets *buckets, const float at[3])
{
    uint32_t *head = &buckets->heads[cubes_locate(&buckets->cubes, at)];
    buckets->entries[buckets->count] = (struct bucket_entry){ { at[0], at[1], at[2] }, *head };
    *head = (uint32_t)buckets->count++;
}

static bool is_within(const float a[3], const float b[3], double reach)
{
    float x = a[0] - b[0];
    float y = a[1] - b[1];
    float z = a[2] - b[2];
    return x * x + y * y + z * z <= reach * reach;
}

static size_t find_in_all(struct buckets *buckets, const float at[3], double reach)
{
    size_t count = 0;
    for (uint32_t i = 0; i < buckets->count; i++) {
        if (is_within(buckets->entries[i].at, at, reach))
            buckets->found[count++] = i;
    }
    return count;
}

HOT_LOOP size_t buckets_find(struct buckets *buckets, const float at[3], double reach)
{
    const struct cubes *cubes = &buckets->cubes;
    double across = 2 * reach * cubes->per_unit + 2;
    if (across * across * across > (double)buckets->count)
        return find_in_all(buckets, at, reach);
    long low[3];
    long high[3];
    cubes_cover(cubes, at, reach, low, high);
    size_t count = 0;
    for (long z = low[2]; z <= high[2]; z++) {
        for (long y = low[1]; y <= high[1]; y++) {
            for (long x = low[0]; x <= high[0]; x++) {
                uint32_t i = buckets->heads[cubes_place(cubes, x, y, z)];
                for (; i != NO_INDEX; i = buckets->entries[i].next) {
                    /* Rows may share a place, and a point must be listed for its own only. */
                    const float *point = buckets->entries[i].at;
                    if (is_within(point, at, reach) && cubes_index(cubes, point[1]) == y
                        && cubes_index(cubes, point[2]) == z)
                        buckets->found[count++] = i;
                }
            }
        }
    }
    return count;
}

void buckets_free(struct buckets *buckets)
{
    free(buckets->heads);
    free(buckets->entries);
    free(buckets->found);
}
