/* Keeps walls that are thinner than a cell from vanishing in a surface drawn at half full. */
#ifndef LITHOPIPE_VIEW_THICKEN_H
#define LITHOPIPE_VIEW_THICKEN_H

#include <stdbool.h>
#include <stdint.h>

/* The cells are laid out as in struct volume. False means that memory ran out. */
bool thicken_walls(uint8_t *cells, const int size[3]);

#endif
