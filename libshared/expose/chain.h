/*
 * Paints a disc swept along many short lines in one plane, to the same edges as stroke_paint.
 *
 * While joined lines keep going up, or down, they cure one span in each row. So only that span's
 * ends are kept, and a row is painted once, not once for each of the samples that reach it.
 */
#ifndef LITHOPIPE_EXPOSE_CHAIN_H
#define LITHOPIPE_EXPOSE_CHAIN_H

#include "expose/stroke.h"

/* Zero-initialise it. It keeps its memory from one chain_begin to the next. */
struct chain {
    struct bitmap *bitmap;
    struct grid grid;
    double *ends; /* for each row its y, then for each its left end, then its right end */
    size_t capacity;

    /* Of the lines that are not painted yet. Here y runs down from the first row's centre. */
    bool is_open;
    double radius;
    double tip[2];
    double drop; /* the last change of y that was not 0 */
    int first_row;
    int last_row;
};

/* The bitmap's window starts at 0, 0 of the grid. False means that memory ran out. */
bool chain_begin(struct chain *chain, const struct grid *grid, struct bitmap *bitmap);

void chain_add(struct chain *chain, const double from[2], const double to[2], double radius);

/* Paints what is left. */
void chain_flush(struct chain *chain);

void chain_free(struct chain *chain);

#endif
