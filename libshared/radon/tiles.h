/* A group of slices, stored in square tiles that fit the processor's nearest cache. */
#ifndef LITHOPIPE_RADON_TILES_H
#define LITHOPIPE_RADON_TILES_H

#include <stdint.h>

#include "radon/lanes.h"
#include "stack/grid.h"

enum {
    TILE_SIDE = 16,
    TILE_PIXELS = TILE_SIDE * TILE_SIDE
};

struct tiling {
    struct grid grid; /* the last tiles reach beyond it */
    int across;
    int down;
};

/* Some of a tile's pixels: a bit for each, the leftmost lowest. */
struct tile_choice {
    uint16_t rows[TILE_SIDE];
};

static inline struct tiling tiling_of(const struct grid *grid)
{
    return (struct tiling){ .grid = *grid,
                            .across = (grid->width + TILE_SIDE - 1) / TILE_SIDE,
                            .down = (grid->height + TILE_SIDE - 1) / TILE_SIDE };
}

static inline size_t tiling_count(const struct tiling *tiling)
{
    return (size_t)tiling->across * tiling->down;
}

static inline size_t tiling_index(const struct tiling *tiling, unsigned column, unsigned row)
{
    size_t tile = (size_t)(row / TILE_SIDE) * tiling->across + column / TILE_SIDE;
    return tile * TILE_PIXELS + row % TILE_SIDE * TILE_SIDE + column % TILE_SIDE;
}

static inline void choose_pixel(struct tile_choice *choices, size_t index)
{
    choices[index / TILE_PIXELS].rows[index % TILE_PIXELS / TILE_SIDE] |=
        (uint16_t)(1U << index % TILE_SIDE);
}

static inline bool pixel_is_chosen(const struct tile_choice *choices, size_t index)
{
    unsigned row = choices[index / TILE_PIXELS].rows[index % TILE_PIXELS / TILE_SIDE];
    return row >> index % TILE_SIDE & 1;
}

static inline bool choice_is_empty(const struct tile_choice *choice)
{
    unsigned any = 0;
    for (int row = 0; row < TILE_SIDE; row++)
        any |= choice->rows[row];
    return any == 0;
}

#endif
