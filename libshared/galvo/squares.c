#include "galvo/squares.h"

#include <math.h>

#define LEAST_PIVOT 1e-11

void squares_add(struct squares *squares, const double *terms)
{
    for (int row = 0; row < squares->count; row++) {
        for (int column = 0; column <= row; column++)
            squares->lower[row][column] += terms[row] * terms[column];
    }
}

/* Cholesky's method. */
bool squares_factor(struct squares *squares)
{
    for (int row = 0; row < squares->count; row++) {
        for (int column = 0; column <= row; column++) {
            double rest = squares->lower[row][column];
            for (int i = 0; i < column; i++)
                rest -= squares->lower[row][i] * squares->lower[column][i];
            if (column < row)
                squares->lower[row][column] = rest / squares->lower[column][column];
            else if (rest > LEAST_PIVOT * squares->lower[row][row])
                squares->lower[row][row] = sqrt(rest);
            else
                return false;
        }
    }
    return true;
}

static void substitute_down(const struct squares *squares, const double *values, double *result)
{
    for (int row = 0; row < squares->count; row++) {
        double rest = values[row];
        for (int i = 0; i < row; i++)
            rest -= squares->lower[row][i] * result[i];
        result[row] = rest / squares->lower[row][row];
    }
}

void squares_solve(const struct squares *squares, double *sums)
{
    substitute_down(squares, sums, sums);
    for (int row = squares->count - 1; row >= 0; row--) {
        for (int i = row + 1; i < squares->count; i++)
            sums[row] -= squares->lower[i][row] * sums[i];
        sums[row] /= squares->lower[row][row];
    }
}

double squares_leverage(const struct squares *squares, const double *terms)
{
    double reduced[SQUARES_MOST_TERMS];
    substitute_down(squares, terms, reduced);
    double sum = 0;
    for (int i = 0; i < squares->count; i++)
        sum += reduced[i] * reduced[i];
    return sum;
}
