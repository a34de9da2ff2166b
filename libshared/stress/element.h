/*
 * The stiffness of one trilinear brick, for a Young's modulus of 1.
 *
 * Corner n lies at the high end of each axis whose bit it has. Sums and differences of the corners
 * along each axis give eight modes, in which only 45 of the matrix's 576 entries are not zero.
 */
#ifndef LITHOPIPE_STRESS_ELEMENT_H
#define LITHOPIPE_STRESS_ELEMENT_H

enum {
    CORNERS = 8,
    ELEMENT_FREEDOMS = 3 * CORNERS
};

/* Mode m has a difference along each axis whose bit it has, and a sum along the others. */
struct element {
    double size[3];
    double lame;
    double shear;

    /* Component c of mode m feels component d of mode m ^ bit c ^ bit d, by [m][c][d]. */
    double modal[CORNERS][3][3];
};

static inline int mode_partner(int mode, int c, int d)
{
    return mode ^ 1 << c ^ 1 << d;
}

struct element element_create(const double size[3], double poisson);

/* An entry of the plain matrix, whose rows and columns are 3 * corner + component. */
double element_entry(const struct element *element, int row, int column);

/* Of the matrix divided by its diagonal. No body of such bricks has a larger one. */
double element_largest_eigenvalue(const struct element *element);

/* At the brick's middle, from its corners' displacements. */
double element_von_mises(const struct element *element, const double corners[CORNERS][3]);

/* Twice the strain energy: of the mean strain, and of how the strain varies within the brick. */
struct element_energy {
    double even;
    double bending;
};

/* It turns the corners' displacements into those of the modes. */
struct element_energy element_energy(const struct element *element, double moves[3][CORNERS]);

#endif
