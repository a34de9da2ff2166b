/* Small linear least-squares problems, by their normal equations. Scale the terms to about 1. */
#ifndef LITHOPIPE_GALVO_SQUARES_H
#define LITHOPIPE_GALVO_SQUARES_H

#include <stdbool.h>

enum {
    SQUARES_MOST_TERMS = 21
};

/* Set the count of terms, and leave the rest zero. */
struct squares {
    int count;
    double lower[SQUARES_MOST_TERMS][SQUARES_MOST_TERMS];
};

/* Adds one equation's terms. */
void squares_add(struct squares *squares, const double *terms);

/* Call this before the two below. False if the equations leave some factor open. */
bool squares_factor(struct squares *squares);

/* Turns the sums of each term times its equation's value into the factors that fit best. */
void squares_solve(const struct squares *squares, double *sums);

/* The variance of the fit where it has these terms, if each equation's value has variance 1. */
double squares_leverage(const struct squares *squares, const double *terms);

#endif
