#include "stress/element.h"

#include <math.h>

/*
 * A mode's slope along one of its axes is a product of the other local coordinates. Such products
 * are orthogonal over the brick, and each coordinate in one divides its mean square by 3.
 */
struct element element_create(const double size[3], double poisson)
{
    struct element element = { .size = { size[0], size[1], size[2] },
                               .lame = poisson / ((1 + poisson) * (1 - 2 * poisson)),
                               .shear = 1 / (2 * (1 + poisson)) };
    for (int mode = 1; mode < CORNERS; mode++) {
        double weight = size[0] * size[1] * size[2] / 16 / pow(3, __builtin_popcount(mode) - 1);
        for (int c = 0; c < 3; c++) {
            for (int d = 0; d < 3; d++) {
                int has_c = mode >> c & 1;
                int has_d = mode >> d & 1;
                double stretch = c == d ? element.lame + 2 * element.shear : element.shear;
                element.modal[mode][c][c] += has_d * weight * stretch / (size[d] * size[d]);
                if (has_c != has_d)
                    element.modal[mode][c][d] =
                        weight * (has_c ? element.lame : element.shear) / (size[c] * size[d]);
            }
        }
    }
    return element;
}

static int sign_in_mode(int mode, int corner)
{
    return __builtin_popcount(mode & ~corner) % 2 == 1 ? -1 : 1;
}

double element_entry(const struct element *element, int row, int column)
{
    double sum = 0;
    for (int mode = 0; mode < CORNERS; mode++)
        sum += sign_in_mode(mode, row / 3) * element->modal[mode][row % 3][column % 3]
               * sign_in_mode(mode_partner(mode, row % 3, column % 3), column / 3);
    return sum;
}

/* Gershgorin's circles, which for these blocks of three are close. */
double element_largest_eigenvalue(const struct element *element)
{
    double diagonal[3];
    for (int c = 0; c < 3; c++)
        diagonal[c] = element_entry(element, c, c);
    double largest = 0;
    for (int mode = 0; mode < CORNERS; mode++) {
        for (int c = 0; c < 3; c++) {
            double sum = 0;
            for (int d = 0; d < 3; d++)
                sum += fabs(element->modal[mode][c][d]) / sqrt(diagonal[c] * diagonal[d]);
            largest = fmax(largest, CORNERS * sum);
        }
    }
    return largest;
}

/* It depends only on the change of shape, so Lamé's constant drops out. */
double element_von_mises(const struct element *element, const double corners[CORNERS][3])
{
    double slopes[3][3] = { { 0 } };
    for (int c = 0; c < 3; c++) {
        for (int axis = 0; axis < 3; axis++) {
            for (int corner = 0; corner < CORNERS; corner++)
                slopes[c][axis] += corner >> axis & 1 ? corners[corner][c] : -corners[corner][c];
            slopes[c][axis] /= 4 * element->size[axis];
        }
    }
    double sum = 0;
    for (int a = 0; a < 3; a++) {
        int b = (a + 1) % 3;
        double stretch = slopes[a][a] - slopes[b][b];
        double slide = slopes[a][b] + slopes[b][a];
        sum += 2 * stretch * stretch + 3 * slide * slide;
    }
    return element->shear * sqrt(sum);
}

struct element_energy element_energy(const struct element *element, double moves[3][CORNERS])
{
#pragma GCC unroll 36
    for (int step = 0; step < 36; step++) {
        int bit = 1 << step / 4 % 3;
        double *low = &moves[step / 12][step % 4 + (step % 4 & -bit)];
        double before = low[0];
        low[0] = low[bit] + before;
        low[bit] -= before;
    }
    struct element_energy energy = { 0 };
#pragma GCC unroll 8
    for (int mode = 1; mode < CORNERS; mode++) {
        double sum = 0;
#pragma GCC unroll 9
        for (int pair = 0; pair < 9; pair++) {
            int c = pair / 3;
            int d = pair % 3;
            if (c == d || (mode >> c & 1) != (mode >> d & 1))
                sum += moves[c][mode] * element->modal[mode][c][d]
                       * moves[d][mode_partner(mode, c, d)];
        }
        *(__builtin_popcount(mode) == 1 ? &energy.even : &energy.bending) += sum;
    }
    return energy;
}
