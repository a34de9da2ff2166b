#include "galvo/projective.h"

#include <math.h>

#include "galvo/squares.h"

enum {
    GAUSS_NEWTON_STEPS = 10
};

double projective_determinant(const struct projective *map)
{
    const double *terms = map->terms;
    return terms[0] * (terms[4] * terms[8] - terms[5] * terms[7])
           - terms[1] * (terms[3] * terms[8] - terms[5] * terms[6])
           + terms[2] * (terms[3] * terms[7] - terms[4] * terms[6]);
}

struct projective projective_compose(const struct projective *first,
                                     const struct projective *second)
{
    struct projective both = { 0 };
    for (int row = 0; row < 3; row++) {
        for (int column = 0; column < 3; column++) {
            for (int i = 0; i < 3; i++)
                both.terms[3 * row + column] +=
                    second->terms[3 * row + i] * first->terms[3 * i + column];
        }
    }
    return both;
}

/* Maps between the pairs' own coordinates and those in which they lie around 0, about 1 away. */
struct scaling {
    struct projective in;
    struct projective out;
};

static struct scaling find_scaling(const struct point_pair *pairs, int count)
{
    double middle[2] = { 0 };
    double size = 0;
    for (int i = 0; i < count; i++) {
        middle[0] += pairs[i].from[0] / count;
        middle[1] += pairs[i].from[1] / count;
    }
    for (int i = 0; i < count; i++)
        size += hypot(pairs[i].from[0] - middle[0], pairs[i].from[1] - middle[1]) / count;
    size = size > 0 ? size : 1;
    return (struct scaling){
        .in = { { 1 / size, 0, -middle[0] / size, 0, 1 / size, -middle[1] / size, 0, 0, 1 } },
        .out = { { size, 0, middle[0], 0, size, middle[1], 0, 0, 1 } },
    };
}

/* A small change of a map near the identity. Each kind uses the first of these factors. */
static struct projective small_map(const double factors[PROJECTIVE_FULL])
{
    double scale = 1 + factors[2];
    double turn = factors[3];
    double stretch = factors[4];
    double shear = factors[5];
    return (struct projective){ { scale + stretch, shear - turn, factors[0], shear + turn,
                                  scale - stretch, factors[1], factors[6], factors[7], 1 } };
}

/*
 * How each factor of small_map moves a point along the axis. With `to` as the point's goal, the
 * equation is exact, as in the direct linear transform. With the point itself, it is the slope.
 */
static void find_terms(const double at[2], const double to[2], int axis,
                       double terms[PROJECTIVE_FULL])
{
    double sign = axis == 0 ? 1 : -1;
    terms[0] = axis == 0;
    terms[1] = axis == 1;
    terms[2] = at[axis];
    terms[3] = -sign * at[1 - axis];
    terms[4] = sign * at[axis];
    terms[5] = at[1 - axis];
    terms[6] = -at[0] * to[axis];
    terms[7] = -at[1] * to[axis];
}

bool projective_fit(struct projective *map, enum projective_kind kind,
                    const struct point_pair *pairs, int count, int left_out)
{
    struct scaling scaling = find_scaling(pairs, count);
    struct projective so_far = scaling.in;
    for (int step = 0; step <= GAUSS_NEWTON_STEPS; step++) {
        struct squares squares = { .count = (int)kind };
        double factors[PROJECTIVE_FULL] = { 0 };
        for (int i = 0; i < count; i++) {
            double at[2];
            double to[2];
            projective_apply(&so_far, pairs[i].from, at);
            projective_apply(&scaling.in, pairs[i].to, to);
            for (int axis = 0; axis < 2 && i != left_out; axis++) {
                double terms[PROJECTIVE_FULL];
                find_terms(at, step == 0 ? to : at, axis, terms);
                squares_add(&squares, terms);
                for (int term = 0; term < squares.count; term++)
                    factors[term] += terms[term] * (to[axis] - at[axis]);
            }
        }
        if (!squares_factor(&squares))
            return false;
        squares_solve(&squares, factors);
        struct projective change = small_map(factors);
        so_far = projective_compose(&so_far, &change);
    }
    *map = projective_compose(&so_far, &scaling.out);
    return true;
}

double projective_gain(const struct point_pair *pairs, int count, const double point[2])
{
    struct scaling scaling = find_scaling(pairs, count);
    struct squares squares = { .count = PROJECTIVE_FULL };
    double at[2];
    double terms[PROJECTIVE_FULL];
    for (int i = 0; i < 2 * count; i++) {
        projective_apply(&scaling.in, pairs[i / 2].from, at);
        find_terms(at, at, i % 2, terms);
        squares_add(&squares, terms);
    }
    if (!squares_factor(&squares))
        return INFINITY;
    projective_apply(&scaling.in, point, at);
    double variance = 0;
    for (int axis = 0; axis < 2; axis++) {
        find_terms(at, at, axis, terms);
        variance += squares_leverage(&squares, terms) / 2;
    }
    return sqrt(variance);
}
