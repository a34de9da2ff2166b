/*
 * The light on a tile's voxels as weighted sums of a few knots. The weights are found for all
 * voxels at once, and then used for all lanes at once. Inline, so that each build of a hot loop
 * has its own.
 */
#ifndef LITHOPIPE_EXPOSE_AXIAL_TAPS_H
#define LITHOPIPE_EXPOSE_AXIAL_TAPS_H

#include "base/array.h"
#include "expose/axial_tile.h"

#define SQRT_3 1.7320508f

/* In knots. Shorter sweeps would lose their weights to rounding. */
#define SHORTEST_SWEEP (1.0f / 256)
#define LONGEST_SWEEP (LIGHT_MARGIN - 3.0f)

/* The rays of one fan that meet the voxels at one moment. */
struct landing {
    float knot[TILE_AREA];
    float gain[TILE_AREA];
    float angle[TILE_AREA]; /* at which they travel in the resin */
};

struct taps {
    int count;
    int first[TILE_AREA];
    float weights[LIGHT_MARGIN][TILE_AREA];
    uint32_t dark_lanes[TILE_AREA];
};

/* A pair of landings is taken at the Gauss points of a step, and so gives its means and slopes. */
static inline float landings_sweep(const struct landing pair[2])
{
    int most = 0; /* in 64ths, since a maximum of floats is not vectorised */
    for (int i = 0; i < TILE_AREA; i++) {
        int sweep = (int)(fabsf(pair[1].knot[i] - pair[0].knot[i]) * 64);
        sweep &= -(pair[0].gain[i] + pair[1].gain[i] > 0);
        most = MAX(most, sweep);
    }
    return (float)(most + 1) * (SQRT_3 / 64);
}

static inline void taps_shade(const struct tile *tile, const struct landing *early,
                              const struct landing *late, struct taps *taps)
{
    for (int i = 0; i < TILE_AREA; i++)
        taps->dark_lanes[i] = 0;
    for (int i = 0; tile->shade && i < TILE_AREA; i++) {
        int direction = shade_direction((early->angle[i] + late->angle[i]) / 2);
        taps->dark_lanes[i] = tile->shade->lanes[i][direction % SHADE_DIRECTIONS];
    }
}

/* floorf is a call in the portable build. */
static inline int knot_below(float place)
{
    int whole = (int)place;
    return whole - ((float)whole > place);
}

static inline void taps_of_point(const struct landing *landing, const struct tile *tile,
                                 float scale, struct taps *restrict taps)
{
    taps->count = 2;
    for (int i = 0; i < TILE_AREA; i++) {
        taps->first[i] = knot_below(landing->knot[i]);
        float part = landing->knot[i] - (float)taps->first[i];
        taps->weights[0][i] = (1 - part) * landing->gain[i] * scale;
        taps->weights[1][i] = part * landing->gain[i] * scale;
    }
    taps_shade(tile, landing, landing, taps);
}

/* Within 0 and 1. GCC would make branches of comparisons. */
static inline float saturate(float value)
{
    return (fabsf(value) - fabsf(value - 1) + 1) / 2;
}

/* The exact mean of the light over the knots that each voxel sweeps, gap by gap. */
static inline void taps_of_sweep(const struct landing pair[2], const struct tile *tile, float scale,
                                 struct taps *restrict taps)
{
    float lows[TILE_AREA]; /* from the first knot */
    float highs[TILE_AREA];
    float densities[TILE_AREA];
    int gaps = 0;
    for (int i = 0; i < TILE_AREA; i++) {
        float width = fabsf(pair[1].knot[i] - pair[0].knot[i]) * SQRT_3;
        width = SHORTEST_SWEEP + LONGEST_SWEEP * saturate((width - SHORTEST_SWEEP) / LONGEST_SWEEP);
        float low = (pair[0].knot[i] + pair[1].knot[i] - width) / 2;
        taps->first[i] = knot_below(low);
        lows[i] = low - (float)taps->first[i];
        highs[i] = lows[i] + width;
        densities[i] = (pair[0].gain[i] + pair[1].gain[i]) / 2 * scale / width;
        taps->weights[0][i] = 0;
        gaps = MAX(gaps, (int)highs[i] + 1);
    }
    taps->count = gaps + 1;
    for (int gap = 0; gap < gaps; gap++) {
        for (int i = 0; i < TILE_AREA; i++) {
            float from = saturate(lows[i] - (float)gap);
            float to = saturate(highs[i] - (float)gap);
            float share = (to - from) * densities[i];
            float upper = share * (from + to) / 2;
            taps->weights[gap][i] += share - upper;
            taps->weights[gap + 1][i] = upper;
        }
    }
    taps_shade(tile, &pair[0], &pair[1], taps);
}

typedef float octet __attribute__((vector_size(32), may_alias));
typedef uint32_t octet_bits __attribute__((vector_size(32)));

enum {
    OCTETS = LANES / 8
};

static inline void taps_apply(const struct taps *taps, const struct lighting *light, size_t frame,
                              struct lanes *restrict sums)
{
    const struct lanes *knots = lighting_of_frame(light, frame);
    const int count = taps->count;
    const int knot_count = light->knot_count;
    for (int i = 0; i < TILE_AREA; i++) {
        if (taps->first[i] <= -count || taps->first[i] >= knot_count)
            continue;
        const octet *source = (const octet *)(knots + taps->first[i]);
        octet sum[OCTETS];
#pragma GCC unroll OCTETS
        for (int part = 0; part < OCTETS; part++)
            sum[part] = taps->weights[0][i] * source[part];
        for (int tap = 1; tap < count; tap++) {
#pragma GCC unroll OCTETS
            for (int part = 0; part < OCTETS; part++)
                sum[part] += taps->weights[tap][i] * source[tap * OCTETS + part];
        }
        if (taps->dark_lanes[i] != 0) {
#pragma GCC unroll OCTETS
            for (int part = 0; part < OCTETS; part++) {
                octet_bits lanes = (octet_bits){ 0, 1, 2, 3, 4, 5, 6, 7 } + 8u * part;
                sum[part] =
                    (octet)((octet_bits)sum[part] & ((taps->dark_lanes[i] >> lanes & 1) - 1));
            }
        }
#pragma GCC unroll OCTETS
        for (int part = 0; part < OCTETS; part++)
            ((octet *)&sums[i])[part] += sum[part];
    }
}

#endif
