/* Cubic splines of one variable. */
#ifndef LITHOPIPE_GALVO_SPLINE_H
#define LITHOPIPE_GALVO_SPLINE_H

/*
 * The slopes at the knots of the not-a-knot spline: a parabola for three knots, and a line for
 * two. Values and slopes lie `stride` apart. There are at most GALVO_MOST_LINES knots.
 */
void spline_slopes(const double *knots, int count, const double *values, int stride,
                   double *slopes);

/* Turns two values and then their two slopes into the factors of 1, t, t^2 and t^3. */
void spline_piece(double terms[4], double width);

#endif
