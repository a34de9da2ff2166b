/* Projective maps of the plane, and fitting them. */
#ifndef LITHOPIPE_GALVO_PROJECTIVE_H
#define LITHOPIPE_GALVO_PROJECTIVE_H

#include <stdbool.h>

/* A matrix, row by row, that acts on (alpha, beta, 1). Divide by the third component. */
struct projective {
    double terms[9];
};

#define PROJECTIVE_IDENTITY ((struct projective){ { 1, 0, 0, 0, 1, 0, 0, 0, 1 } })

static inline double projective_divisor(const struct projective *map, const double from[2])
{
    return map->terms[6] * from[0] + map->terms[7] * from[1] + map->terms[8];
}

static inline void projective_apply(const struct projective *map, const double from[2],
                                    double to[2])
{
    const double *terms = map->terms;
    double divisor = projective_divisor(map, from);
    double alpha = terms[0] * from[0] + terms[1] * from[1] + terms[2];
    double beta = terms[3] * from[0] + terms[4] * from[1] + terms[5];
    to[0] = alpha / divisor;
    to[1] = beta / divisor;
}

double projective_determinant(const struct projective *map);

/* The map that does `first`, and then `second`. */
struct projective projective_compose(const struct projective *first,
                                     const struct projective *second);

/* Each has the value of its degrees of freedom. */
enum projective_kind {
    PROJECTIVE_SIMILAR = 4,
    PROJECTIVE_AFFINE = 6,
    PROJECTIVE_FULL = 8
};

struct point_pair {
    double from[2];
    double to[2];
};

/*
 * The map with the least squared distances, of all pairs but the one with index `left_out` (-1 for
 * none). False if they do not settle it.
 */
bool projective_fit(struct projective *map, enum projective_kind kind,
                    const struct point_pair *pairs, int count, int left_out);

/* How many times a full fit to pairs that start here magnifies their noise at `point`. */
double projective_gain(const struct point_pair *pairs, int count, const double point[2]);

#endif
