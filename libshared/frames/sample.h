/* What a projector's pixel takes from a row of a sinogram. Column c covers c to c + 1. */
#ifndef LITHOPIPE_FRAMES_SAMPLE_H
#define LITHOPIPE_FRAMES_SAMPLE_H

#include <math.h>

#include "base/array.h"
#include "stack/grid.h"

/* How many cells of this size a pixel averages, or 0 if they are not finer than it. */
static inline double sample_width(double cell, double pixel)
{
    return cell < pixel * (1 - GRID_TOLERANCE) ? pixel / cell : 0;
}

/* The length that a cell shares with the interval. */
static inline double sample_overlap(int cell, double from, double to)
{
    return MIN(to, cell + 1) - MAX(from, cell);
}

/* A width of 0 interpolates. The row has a dark cell before it and after it, and is dark beyond. */
static inline float sample_row(const float *row, int count, double place, double width)
{
    if (!(place > -0.5 - width && place < count + 0.5 + width))
        return 0;
    if (width == 0) {
        int right = (int)(place + 0.5);
        right = MIN(right, count);
        float share = (float)(place + 0.5 - right);
        return row[right - 1] + share * (row[right] - row[right - 1]);
    }
    double from = MAX(place - width / 2, 0);
    double to = MIN(place + width / 2, count);
    double sum = 0;
    for (int cell = (int)MIN(from, count); cell < to && from < to; cell++)
        sum += row[cell] * sample_overlap(cell, from, to);
    return (float)(sum / width);
}

#endif
