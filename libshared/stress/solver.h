/*
 * Flexible conjugate gradients, preconditioned by multigrid. Each coarser level is solved by two
 * such steps of its own (a K-cycle), which keeps the iterations flat although coarse bricks only
 * roughly follow the part and its supports.
 */
#ifndef LITHOPIPE_STRESS_SOLVER_H
#define LITHOPIPE_STRESS_SOLVER_H

#include "base/reporter.h"
#include "stress/direct.h"

enum {
    MOST_LEVELS = 40
};

/* Zero-initialise it, and create the first level's bricks. Forces are over Young's modulus. */
struct solver {
    struct level levels[MOST_LEVELS];
    int level_count;
    struct direct direct;
    float *scratch;

    float *forces;
    double *moves; /* at held nodes, what they are held at */
};

struct solution {
    int iterations;
    double residual; /* over the first */
    double forces;   /* the loads and the reactions, likewise */
    double goal;     /* for the residual: the tolerance, or less */
    double energy;   /* of the strain, over Young's modulus */
};

/* Afterwards, add to the forces, and hold nodes. */
bool solver_start(struct solver *solver, struct error *err);

/* `place` is in a vector of the first level. False if it is held at another value already. */
bool solver_hold(struct solver *solver, size_t place, double move);

/* Not reaching the goal is no failure here: see the solution. */
bool solver_run(struct solver *solver, double poisson, double tolerance, int most_iterations,
                const struct reporter *reporter, struct solution *solution, struct error *err);

void solver_free(struct solver *solver);

#endif
