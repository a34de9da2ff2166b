#include "galvo/smooth.h"

#include <math.h>

#include "base/array.h"

enum {
    CUBIC_TERMS = 10,
    LEAST_FOR_HIGHER_TERMS = 35, /* points; with fewer, such terms would follow a wild corner */
    HIGHEST_POWER = 5
};

/* By degree, but x y^2 and x^2 y come early, since they are the pincushion of two mirrors. */
static const int all_powers[SQUARES_MOST_TERMS][2] = {
    { 0, 0 }, { 1, 0 }, { 0, 1 }, { 1, 1 }, { 1, 2 }, { 2, 1 }, { 2, 0 },
    { 0, 2 }, { 3, 0 }, { 0, 3 }, { 2, 2 }, { 3, 1 }, { 1, 3 }, { 4, 0 },
    { 0, 4 }, { 3, 2 }, { 2, 3 }, { 4, 1 }, { 1, 4 }, { 5, 0 }, { 0, 5 },
};

static void choose_terms(struct smooth *smooth, int most_terms)
{
    const struct galvo_grid *grid = smooth->grid;
    int size = galvo_grid_size(grid);
    int wanted = MAX(size / 2, SMOOTH_AFFINE);
    if (size < LEAST_FOR_HIGHER_TERMS)
        wanted = MIN(wanted, CUBIC_TERMS);
    for (int i = 0; i < MIN(wanted, most_terms); i++) {
        if (all_powers[i][0] >= grid->counts[0] || all_powers[i][1] >= grid->counts[1])
            continue;
        int *powers = smooth->powers[smooth->squares.count++];
        powers[0] = all_powers[i][0];
        powers[1] = all_powers[i][1];
    }
}

static void find_terms(const struct smooth *smooth, const double place[2], double *terms)
{
    double raised[2][HIGHEST_POWER + 1] = { { 1 }, { 1 } };
    for (int axis = 0; axis < 2; axis++) {
        const double *lines = smooth->grid->lines[axis];
        double span = lines[smooth->grid->counts[axis] - 1] - lines[0];
        double scaled = 2 * (place[axis] - lines[0]) / span - 1;
        for (int power = 1; power <= HIGHEST_POWER; power++)
            raised[axis][power] = raised[axis][power - 1] * scaled;
    }
    for (int i = 0; i < smooth->squares.count; i++)
        terms[i] = raised[0][smooth->powers[i][0]] * raised[1][smooth->powers[i][1]];
}

bool smooth_fit(struct smooth *smooth, const struct galvo_grid *grid, int most_terms,
                const int *left_out, int left_out_count)
{
    *smooth = (struct smooth){ .grid = grid };
    choose_terms(smooth, most_terms);
    for (int node = 0; node < galvo_grid_size(grid); node++) {
        if (galvo_is_listed(node, left_out, left_out_count))
            continue;
        double place[2];
        double terms[SQUARES_MOST_TERMS] = { 0 };
        galvo_grid_place(grid, node, place);
        find_terms(smooth, place, terms);
        squares_add(&smooth->squares, terms);
        for (int angle = 0; angle < 2; angle++) {
            for (int i = 0; i < smooth->squares.count; i++)
                smooth->factors[angle][i] += terms[i] * grid->nodes[node].angles[angle];
        }
    }
    if (!squares_factor(&smooth->squares))
        return false;
    squares_solve(&smooth->squares, smooth->factors[0]);
    squares_solve(&smooth->squares, smooth->factors[1]);
    return true;
}

void smooth_at(const struct smooth *smooth, const double place[2], double angles[2])
{
    double terms[SQUARES_MOST_TERMS] = { 0 };
    find_terms(smooth, place, terms);
    for (int angle = 0; angle < 2; angle++) {
        angles[angle] = 0;
        for (int i = 0; i < smooth->squares.count; i++)
            angles[angle] += smooth->factors[angle][i] * terms[i];
    }
}

double smooth_miss(const struct smooth *smooth, int node, double miss[2])
{
    double place[2];
    double terms[SQUARES_MOST_TERMS] = { 0 };
    double fitted[2];
    galvo_grid_place(smooth->grid, node, place);
    find_terms(smooth, place, terms);
    smooth_at(smooth, place, fitted);
    double share = 1 - squares_leverage(&smooth->squares, terms);
    bool is_judged = share > 1e-4;
    for (int angle = 0; angle < 2; angle++)
        miss[angle] =
            is_judged ? (smooth->grid->nodes[node].angles[angle] - fitted[angle]) / share : 0;
    return is_judged ? share : 0;
}

double smooth_diagonal(const struct smooth *smooth)
{
    const double *alpha = smooth->factors[0];
    const double *beta = smooth->factors[1];
    return 2 * hypot(hypot(alpha[1], alpha[2]), hypot(beta[1], beta[2]));
}
