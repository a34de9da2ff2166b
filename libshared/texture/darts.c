#include "texture/darts.h"

#include <stdlib.h>

#include "base/hot.h"
#include "solid/hash.h"
#include "texture/buckets.h"

#define DART_RADIUS 0.7 /* of the spacing */

enum {
    LOOK_AHEAD = 16
};

/* The samples, sorted by the cube that they are in. */
struct board {
    struct samples *samples;
    struct cubes cubes;
    uint32_t *starts; /* for each place, and one more */
};

/* That also puts neighbours together in memory, which makes all later passes faster. */
static bool sort_by_cube(struct board *board)
{
    struct samples *samples = board->samples;
    uint32_t *starts = board->starts = array_new(board->cubes.place_count + 2, sizeof *starts);
    struct sample *sorted = array_new(samples->count, sizeof *sorted);
    if (!starts || !sorted) {
        free(sorted);
        return false;
    }
    for (size_t i = 0; i < samples->count; i++) {
        samples->items[i].site = (uint32_t)cubes_locate(&board->cubes, samples->items[i].at);
        starts[samples->items[i].site + 2]++;
    }
    for (size_t i = 2; i < board->cubes.place_count + 2; i++)
        starts[i] += starts[i - 1];
    for (size_t i = 0; i < samples->count; i++) {
        struct sample *sample = &sorted[starts[samples->items[i].site + 1]++];
        *sample = samples->items[i];
        sample->site = NO_INDEX;
    }
    free(samples->items);
    *samples = (struct samples){ sorted, samples->count, samples->count };
    return true;
}

static void shuffle(uint32_t *order, size_t count, uint64_t seed)
{
    uint64_t stream = hash_mix(hash_mix(1, seed), 1);
    for (uint32_t i = 0; i < count; i++) {
        uint64_t chance = hash_mix(hash_mix(stream, i), stream) >> 32;
        size_t other = chance * (i + 1) >> 32;
        order[i] = order[other];
        order[other] = i;
    }
}

static void claim_samples(const struct board *board, size_t place, const struct samples *sites,
                          float radius)
{
    const struct sample *site = &sites->items[sites->count - 1];
    for (uint32_t i = board->starts[place]; i < board->starts[place + 1]; i++) {
        struct sample *sample = &board->samples->items[i];
        float squared = surface_squared_distance(site, sample);
        if (squared <= radius * radius
            && (sample->site == NO_INDEX
                || squared < surface_squared_distance(&sites->items[sample->site], sample)))
            sample->site = site->site;
    }
}

HOT_LOOP static bool add_site(const struct board *board, struct sample *sample, double radius,
                              struct samples *sites)
{
    if (!ARRAY_RESERVE(sites->items, sites->capacity, sites->count + 1))
        return false;
    sample->site = (uint32_t)sites->count;
    sites->items[sites->count++] = *sample;
    long low[3];
    long high[3];
    cubes_cover(&board->cubes, sample->at, radius, low, high);
    for (long z = low[2]; z <= high[2]; z++) {
        for (long y = low[1]; y <= high[1]; y++) {
            for (long x = low[0]; x <= high[0]; x++)
                claim_samples(board, cubes_place(&board->cubes, x, y, z), sites, (float)radius);
        }
    }
    return true;
}

bool darts_throw(struct samples *samples, const double spacings[2], struct xy page, uint64_t seed,
                 struct samples *sites)
{
    struct board board = {
        .samples = samples,
        .cubes = cubes_make(MIN(spacings[0], spacings[1]), page, samples->count / 4),
    };
    bool ok = sort_by_cube(&board);
    uint32_t *order = array_new(samples->count, sizeof *order);
    ok = ok && order;
    if (ok)
        shuffle(order, samples->count, seed);
    for (size_t i = 0; ok && i < samples->count; i++) {
        struct sample *sample = &samples->items[order[i]];
        __builtin_prefetch(&samples->items[order[MIN(i + LOOK_AHEAD, samples->count - 1)]].site);
        if (sample->site == NO_INDEX)
            ok = add_site(&board, sample, DART_RADIUS * graded(spacings, sample->grade), sites);
    }
    free(order);
    free(board.starts);
    return ok;
}
