/* The vector code of the projector. Every level gives the same bits. */
#ifndef LITHOPIPE_RADON_KERNELS_H
#define LITHOPIPE_RADON_KERNELS_H

#include "base/cpu.h"
#include "radon/tiles.h"

enum {
    FAN_ANGLES = 8 /* the windows of this many fit in the nearest cache beside a tile */
};

/* How one angle's rays cross any tile. */
struct view {
    float column_places[TILE_SIDE]; /* in bins, from the tile's first pixel */
    float row_places[TILE_SIDE];
    float column_gains[TILE_SIDE];
    float row_gains[TILE_SIDE];
    float column_depths[TILE_SIDE]; /* along the light */
    float row_depths[TILE_SIDE];
    float slope; /* a pixel's weight falls by this much for each bin that a ray misses it by */
};

/* A few angles as they cross one tile. Each reads or writes a window of neighbouring bins. */
struct fan {
    const struct view *views;
    struct lanes *bins;
    int32_t windows[FAN_ANGLES]; /* where each starts among the bins */
    float places[FAN_ANGLES];    /* of the tile's first pixel, within the window */
    float gains[FAN_ANGLES];

    /* The depth at which each ray of the window is stopped. All NULL if none is. */
    const struct lanes *stops[FAN_ANGLES];
    float depths[FAN_ANGLES];
};

/* A symmetric filter. */
struct taps {
    const float *weights; /* from the middle outwards */
    int reach;
};

struct radon_kernels {
    /* Adds the rays to the chosen pixels. */
    void (*gather)(const struct fan *fan, const struct tile_choice *choice, struct lanes *pixels);

    /* Its transpose: adds the chosen pixels to the rays. */
    void (*scatter)(const struct fan *fan, const struct tile_choice *choice,
                    const struct lanes *pixels);

    /* Reads `reach` beyond each end. */
    void (*filter)(const struct lanes *from, int count, struct taps taps, bool adds,
                   struct lanes *to);
};

extern const struct radon_kernels radon_kernels_portable;
#ifdef __x86_64__
extern const struct radon_kernels radon_kernels_avx2;
extern const struct radon_kernels radon_kernels_avx512;
#endif

#endif
