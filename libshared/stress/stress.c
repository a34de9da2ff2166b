#include "stress/stress.h"

#include "base/array.h"
#include "base/budget.h"
#include "base/json.h"
#include "base/output.h"
#include "stress/doubts.h"
#include "stress/pieces.h"
#include "stress/results.h"

#define BYTES_PER_BRICK 140.0

/* Beyond this share of the part's size, displacements are no longer small. */
#define LARGE_DISPLACEMENT 0.1

struct analysis {
    const struct reporter *reporter;
    struct stack_reader *reader;
    struct body body;
    struct stress_model model;
    struct solution solution;
    struct stress_peaks peaks;
    struct stress_doubts doubts;
    double voxels;
};

static bool check_memory(struct analysis *analysis, struct error *err)
{
    for (int page = 0; page < analysis->body.page_count; page++)
        analysis->voxels += (double)runs_sum(&analysis->body.pages[page].runs) / SOLID;
    double whole = analysis->voxels * BYTES_PER_BRICK;
    double needed = whole / pow(analysis->model.request->coarsening, 3);
    double allowed = 2 * budget_default();
    return needed <= allowed
           || FAIL(err,
                   "its %.3g voxels need about %.3g GB to solve, and there are %.3g; give "
                   "--coarsen %.0f",
                   analysis->voxels, needed / 1e9, allowed / 1e9, ceil(cbrt(2 * whole / allowed)));
}

static bool solve(struct analysis *analysis, struct error *err)
{
    const struct stress_request *request = analysis->model.request;
    const struct solution *solution = &analysis->solution;
    if (!body_read(&analysis->body, analysis->reader, err)
        || !pieces_check(&analysis->body, request, stack_name(analysis->reader), analysis->reporter,
                         err)
        || !check_memory(analysis, err) || !model_build(&analysis->model, err)
        || !solver_run(&analysis->model.solver, request->poisson, request->tolerance,
                       request->most_iterations, analysis->reporter, &analysis->solution, err))
        return false;
    if (!isfinite(solution->residual))
        return FAIL(err, "the loads are too large to solve for; check their units");
    if (solution->residual > solution->goal)
        return FAIL(
            err,
            "the solve did not converge: the residual is %.2g after %d iterations, not %.2g; "
            "raise --iterations or --tolerance",
            solution->residual, solution->iterations, solution->goal);
    return doubts_find(&analysis->model, &analysis->doubts, err);
}

/* The force over the displacement that does the same work. Moved supports do work of their own. */
static double stiffness(const struct analysis *analysis)
{
    const struct stress_request *request = analysis->model.request;
    const double *force = analysis->model.force;
    for (int i = 0; i < 3 * request->condition_count; i++) {
        if (request->conditions[i / 3].moves[i % 3].value != 0)
            return NAN;
    }
    return (force[0] * force[0] + force[1] * force[1] + force[2] * force[2])
           / (2 * analysis->solution.energy * request->young);
}

static bool write_report(const struct analysis *analysis, struct output *output, struct error *err)
{
    struct bytes text = { 0 };
    struct json json = { .out = &text };
    json_open_object(&json, NULL);
    json_string(&json, "unit", unit_name(analysis->body.first.unit));
    json_number(&json, "voxels", analysis->voxels);
    json_number(&json, "iterations", analysis->solution.iterations);
    json_number(&json, "residual", analysis->solution.residual);
    json_number(&json, "max_stress", analysis->peaks.stress.value);
    json_numbers(&json, "max_stress_at", analysis->peaks.stress.position, 3);
    json_number(&json, "max_displacement", analysis->peaks.displacement.value);
    json_numbers(&json, "max_displacement_at", analysis->peaks.displacement.position, 3);
    json_numbers(&json, "force", analysis->model.force, 3);
    json_number(&json, "strain_energy", analysis->solution.energy * analysis->model.request->young);
    json_number(&json, "stiffness", stiffness(analysis));
    json_number(&json, "bending_share", analysis->doubts.bending_share);
    json_number(&json, "closed_gaps", (double)analysis->doubts.closed_gaps);
    json_close_object(&json);
    bool ok = output_finish(output, &text, err);
    bytes_free(&text);
    return ok;
}

static void tell(const struct analysis *analysis)
{
    const struct stress_peaks *peaks = &analysis->peaks;
    const char *name = stack_name(analysis->reader);
    const char *unit = unit_name(analysis->body.first.unit);
    const double *at = peaks->stress.position;
    report_note(analysis->reporter,
                "at most %.4g MPa, at %g, %g, %g; displacements up to %.4g %s; %d iterations",
                peaks->stress.value, at[0], at[1], at[2], peaks->displacement.value, unit,
                analysis->solution.iterations);
    doubts_report(&analysis->model, &analysis->doubts, name, analysis->reporter);
    if (peaks->displacement.value == 0)
        report_warning(analysis->reporter,
                       "%s: nothing moves, since there is no load or the supports take it all",
                       name);
    if (peaks->displacement.value
        > LARGE_DISPLACEMENT * box_diagonal(&stack_header(analysis->reader)->bounds))
        report_warning(analysis->reporter,
                       "%s: it moves too far for linear elasticity to hold; check the load, the "
                       "supports and the units",
                       name);
}

bool stress_solve(const char *path, const struct stress_request *request,
                  const struct destination *destination, struct error *err)
{
    struct analysis analysis = { .reporter = destination->reporter,
                                 .model = { .body = &analysis.body, .request = request } };
    struct stack_writer *writer = NULL;
    struct output *report = NULL;
    bool ok =
        stack_open(&analysis.reader, path, err)
        && stack_create(&writer, destination, stack_header(analysis.reader), err)
        && (!request->report_path || output_open(&report, request->report_path, OUTPUT_TEXT, err));
    if (ok && !solve(&analysis, err)) {
        error_name_file(err, stack_name(analysis.reader));
        ok = false;
    }
    ok = ok && results_write(&analysis.model, writer, &analysis.peaks, err)
         && (!report || write_report(&analysis, report, err)) && stack_commit(writer, err)
         && (!report || output_commit(report, err));
    if (ok)
        tell(&analysis);
    output_free(report);
    stack_writer_free(writer);
    solver_free(&analysis.model.solver);
    body_free(&analysis.body);
    stack_reader_free(analysis.reader);
    return ok;
}
