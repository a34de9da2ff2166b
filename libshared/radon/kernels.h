/* The vector code of the projector. Every level gives the same bits. */
#ifndef LITHOPIPE_RADON_KERNELS_H
#define LITHOPIPE_RADON_KERNELS_H

#include "base/cpu.h"
#include "radon/tiles.h"

enum {
    FAN_ANGLES = 8, /* the bins that this many take to cross a tile fit in the nearest cache */
    MOST_TAPS = 18
};

/* How one angle's rays cross any tile. */
struct view {
    float column_places[TILE_SIDE]; /* in bins, from the tile's first pixel */
    float row_places[TILE_SIDE];
    float column_gains[TILE_SIDE];
    float row_gains[TILE_SIDE];
    float column_depths[TILE_SIDE]; /* along the light */
    float row_depths[TILE_SIDE];
};

/* For each pixel of a tile and each angle of a fan, a bit for each lane that the light reaches. */
struct shade {
    uint16_t lit[TILE_PIXELS][FAN_ANGLES];
};

/* A few angles as they cross one tile. */
struct fan {
    const struct view *views[FAN_ANGLES];
    struct lanes *bins;
    int32_t starts[FAN_ANGLES]; /* a bin before any that the tile touches */
    float places[FAN_ANGLES];   /* of the tile's first pixel, from there */
    float depths[FAN_ANGLES];
    float gains[FAN_ANGLES];
    float sweep; /* the bins that a pixel passes over, for each unit of its depth; or 0 */
    const struct shade *shade; /* NULL if all is lit */
    bool is_plain; /* linear interpolation alone, with one gain for all angles and pixels */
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
    void (*scatter)(const struct fan *fan, const struct tile_choice *choice, struct lanes *pixels);

    /* Reads `reach` beyond each end. */
    void (*filter)(const struct lanes *from, int count, struct taps taps, struct lanes *to);
};

extern const struct radon_kernels radon_kernels_portable;
#ifdef __x86_64__
extern const struct radon_kernels radon_kernels_avx2;
extern const struct radon_kernels radon_kernels_avx512;
#endif

#endif
