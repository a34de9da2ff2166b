#include "stress/solver.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "stress/sums.h"
#include "stress/transfer.h"

/* The smoother damps eigenvalues from this share of the largest up. */
#define SMOOTHED_FROM 0.08F

/* Floats drift from the true residual, which is found again each time it has fallen this far. */
#define TRUSTED_FALL 1e-3

/*
 * A moved support makes the first residual huge, even if the part follows it almost freely. So that
 * counts for at most this many times the forces on the part, down to what doubles can reach.
 */
#define MOST_FIRST_RESIDUAL 1e3
#define LEAST_GOAL 1e-11

/* The coarsest level's factor may cost this much for each fine node, and this much at least. */
#define DIRECT_COST_PER_NODE 300
#define LEAST_DIRECT_COST 1e7

/* After n slow iterations it may cost n^2 times this for each fine node, within this many doubles.
 */
#define RESCUE_COST_PER_NODE 10
#define MOST_RESCUE_ENTRIES 5e7
#define FIRST_RESCUE 64
#define NEARLY_SOLVED 100 /* times the goal */

/* On coarser levels a support is a spring, this many times as stiff as its node. */
#define SUPPORT_FIRMNESS 2

bool solver_start(struct solver *solver, struct error *err)
{
    struct level *finest = &solver->levels[0];
    solver->level_count = 1;
    if (!level_prepare(finest, true, err))
        return false;
    solver->forces = bricks_vector(&finest->bricks, 1);
    solver->moves = bricks_vector(&finest->bricks, 2);
    solver->scratch = array_new(transfer_scratch_size(finest), sizeof *solver->scratch);
    return (solver->forces && solver->moves && solver->scratch) || FAIL_MEMORY(err);
}

/* Until the levels are built, the residual keeps the stiffness that each held value had. */
bool solver_hold(struct solver *solver, size_t place, double move)
{
    struct level *finest = &solver->levels[0];
    if (finest->softness[place] == 0)
        return solver->moves[place] == move;
    finest->residual[place] = finest->softness[place] * SUPPORT_FIRMNESS;
    finest->softness[place] = 0;
    solver->moves[place] = move;
    return true;
}

/* Only the short sides of a flat brick are doubled, since a smoother cannot reach along the others.
 */
static void choose_ratios(struct level *level)
{
    const struct bricks *bricks = &level->bricks;
    double shortest = INFINITY;
    for (int axis = 0; axis < 3; axis++)
        shortest = bricks->cells[axis] > 1 ? fmin(shortest, bricks->element.size[axis]) : shortest;
    for (int axis = 0; axis < 3; axis++)
        level->ratios[axis] =
            bricks->cells[axis] > 1 && bricks->element.size[axis] < 1.5 * shortest ? 2 : 1;
}

static bool build_levels(struct solver *solver, double poisson, struct error *err)
{
    struct level *level = &solver->levels[0];
    double budget = fmax(DIRECT_COST_PER_NODE * (double)level->bricks.stride, LEAST_DIRECT_COST);
    level_invert_diagonal(level);
    for (; direct_cost(&level->bricks) > budget; level++) {
        if (solver->level_count == MOST_LEVELS)
            return FAIL(err, "its voxels are too far from cubes to solve");
        struct level *coarse = &solver->levels[solver->level_count++];
        choose_ratios(level);
        if (!bricks_coarsen(&level->bricks, level->ratios, poisson, &coarse->bricks, err)
            || !level_prepare(coarse, false, err))
            return false;
        transfer_down(level, level->springs ? level->springs : level->residual, coarse,
                      coarse->springs, solver->scratch);
        level_invert_diagonal(coarse);
    }
    return direct_create(&solver->direct, level, err);
}

/*
 * Coarse bricks weld the teeth of a comb or the turns of a spring, and then cannot follow them. So
 * a slow solve gives up its coarsest levels, and factorises a finer one that is worth the work.
 */
static bool factorise_finer(struct solver *solver, int iterations, struct error *err)
{
    double budget =
        RESCUE_COST_PER_NODE * pow(iterations, 2) * (double)solver->levels[0].bricks.stride;
    int count = solver->level_count;
    for (; count > 1; count--) {
        double entries;
        double cost;
        if (!direct_measure(&solver->levels[count - 2], &entries, &cost, err))
            return false;
        if (cost > budget || entries > MOST_RESCUE_ENTRIES)
            break;
    }
    if (count == solver->level_count)
        return true;
    while (solver->level_count > count)
        level_free(&solver->levels[--solver->level_count]);
    direct_free(&solver->direct);
    solver->direct = (struct direct){ 0 };
    solver->levels[0].curvature = 0; /* the old direction is forgotten */
    return direct_create(&solver->direct, &solver->levels[count - 1], err);
}

static float step_along(struct solver *solver, struct level *level, bool is_first);

/* Leaves the level's solution. Where it is not much smaller than the finer one, one step must do.
 */
static void solve_coarse(struct solver *solver, struct level *level)
{
    if (level == &solver->levels[solver->level_count - 1]) {
        direct_solve(&solver->direct, level->residual, level->solution);
        return;
    }
    const int *ratios = level[-1].ratios;
    int steps = ratios[0] * ratios[1] * ratios[2] > 2 ? 2 : 1;
    memset(level->solution, 0, 3 * level->bricks.stride * sizeof *level->solution);
    for (int step = 0; step < steps; step++) {
        float length = step_along(solver, level, step == 0);
        vector_add(level, level->solution, length, level->direction, level->solution);
    }
}

/* From the residual to `smoothed`. The two Jacobi weights are those of a Chebyshev polynomial. */
static void precondition(struct solver *solver, struct level *level)
{
    if (solver->level_count == 1) {
        memset(level->smoothed, 0, 3 * level->bricks.stride * sizeof *level->smoothed);
        direct_solve(&solver->direct, level->residual, level->smoothed);
        return;
    }
    float top = level->largest_eigenvalue;
    float middle = top * (1 + SMOOTHED_FROM) / 2;
    float spread = top * (1 - SMOOTHED_FROM) / 2 * (float)M_SQRT1_2;
    float gentle = 1 / (middle + spread);
    float bold = 1 / (middle - spread);
    vector_scale(level, gentle, level->softness, level->residual, level->spare);
    level_relax(level, level->spare, bold, level->smoothed);
    level_remainder(level, level->smoothed, level->spare);
    transfer_down(level, level->spare, level + 1, level[1].residual, solver->scratch);
    solve_coarse(solver, level + 1);
    transfer_up(level + 1, level[1].solution, level, level->smoothed, solver->scratch);
    level_relax(level, level->smoothed, bold, level->spare);
    level_relax(level, level->spare, gentle, level->smoothed);
}

/* Finds a direction, takes its share out of the residual, and returns how far to go along it. */
static float step_along(struct solver *solver, struct level *level, bool is_first)
{
    precondition(solver, level);
    double overlap = is_first || !(level->curvature > 0)
                         ? 0
                         : vector_dot(level, level->smoothed, level->response) / level->curvature;
    vector_add(level, level->smoothed, (float)-overlap, level->direction, level->direction);
    level_multiply(level, level->direction, level->response);
    level->curvature = vector_dot(level, level->direction, level->response);
    if (!(level->curvature > 0))
        return 0;
    float length = (float)(vector_dot(level, level->direction, level->residual) / level->curvature);
    vector_add(level, level->residual, -length, level->response, level->residual);
    return length;
}

static double goal_for(double tolerance, double forces)
{
    return fmin(tolerance, fmax(tolerance * MOST_FIRST_RESIDUAL * forces, LEAST_GOAL));
}

/* Scaled to a length of 1 at first, so that floats neither overflow nor fade whatever the units. */
static double find_true_residual(struct solver *solver, double scale, struct solution *solution)
{
    struct level *level = &solver->levels[0];
    double *inner = (double *)(void *)level->smoothed;
    double squares = 0;
    double force_squares = 0;
    double work = 0;
    level_multiply_exactly(level, solver->moves, inner);
    for (size_t i = 0; i < 3 * level->bricks.stride; i++) {
        double left = level->softness[i] > 0 ? (solver->forces[i] - inner[i]) / scale : 0;
        level->residual[i] = (float)left;
        squares += left * left;
        force_squares += inner[i] * inner[i];
        work += inner[i] * solver->moves[i];
        inner[i] = 0; /* the floats that share this memory must be zero between the planes */
    }
    solution->energy = work / 2;
    solution->forces = sqrt(force_squares) / scale;
    return sqrt(squares);
}

bool solver_run(struct solver *solver, double poisson, double tolerance, int most_iterations,
                const struct reporter *reporter, struct solution *solution, struct error *err)
{
    struct level *level = &solver->levels[0];
    if (!build_levels(solver, poisson, err))
        return false;
    *solution = (struct solution){ .goal = tolerance };
    memset(level->smoothed, 0, 3 * level->bricks.stride * sizeof(double));
    double scale = find_true_residual(solver, 1, solution);
    solution->residual = scale;
    if (scale == 0 || !isfinite(scale))
        return true;
    double peak = solution->residual = find_true_residual(solver, scale, solution);
    int next_rescue = FIRST_RESCUE;
    while (solution->residual > solution->goal && solution->iterations < most_iterations) {
        if (solution->iterations == next_rescue) {
            if (solution->residual > NEARLY_SOLVED * solution->goal
                && !factorise_finer(solver, solution->iterations, err))
                return false;
            next_rescue *= 2;
        }
        float length = step_along(solver, level, solution->iterations++ == 0);
        vector_add_to_doubles(level, length * scale, level->direction, solver->moves);
        solution->residual = sqrt(vector_dot(level, level->residual, level->residual));
        peak = fmax(peak, solution->residual);
        bool is_last = length == 0 || solution->iterations == most_iterations;
        if (is_last || !(solution->residual > fmax(solution->goal, TRUSTED_FALL * peak))) {
            memset(level->smoothed, 0, 3 * level->bricks.stride * sizeof(double));
            peak = solution->residual = find_true_residual(solver, scale, solution);
            solution->goal = goal_for(tolerance, solution->forces);
        }
        report_progress(reporter, solution->iterations, 0);
        if (is_last)
            break;
    }
    return true;
}

void solver_free(struct solver *solver)
{
    for (int i = 0; i < MAX(solver->level_count, 1); i++)
        level_free(&solver->levels[i]);
    direct_free(&solver->direct);
    free(solver->scratch);
    free(solver->forces);
    free(solver->moves);
}
