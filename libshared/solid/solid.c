#include "solid/solid.h"

#include <stdlib.h>

#include "base/array.h"
#include "solid/copies.h"
#include "solid/cracks.h"
#include "solid/holes.h"
#include "solid/nesting.h"
#include "solid/weld.h"

/* Welding comes first: a stitch beside a vertex that should have merged leaves a tiny edge. */
static const struct crack_limits crack_stages[] = {
    { WELD_VERTICES, .width = 1e-6, .share_of_edge = INFINITY },
    { WELD_VERTICES, .width = 2e-4, .share_of_edge = 0.05 },
    { STITCH_T_JUNCTIONS, .width = 1e-6, .share_of_edge = INFINITY },
    { STITCH_T_JUNCTIONS, .width = 2e-4, .share_of_edge = 0.05 },
};

/* This moves vertices visibly, so it is kept for a mesh that has fallen apart into its faces. */
static const struct crack_limits last_resort = { WELD_VERTICES, .width = 2e-2,
                                                 .share_of_edge = 0.2 };

static bool close_cracks(struct surface *surface, struct solid_report *report, struct error *err)
{
    for (size_t stage = 0; stage < COUNT_OF(crack_stages); stage++) {
        if (!cracks_close(surface, &crack_stages[stage], report, err))
            return false;
    }
    bool is_shattered;
    return surface_is_shattered(surface, &is_shattered, err)
           && (!is_shattered || cracks_close(surface, &last_resort, report, err));
}

static bool count_unused_vertices(const struct mesh *mesh, size_t *count, struct error *err)
{
    bool *is_used = array_new(mesh->vertex_count, sizeof *is_used);
    if (!is_used)
        return FAIL_MEMORY(err);
    for (size_t corner = 0; corner < 3 * mesh->triangle_count; corner++)
        is_used[mesh->triangles[corner / 3][corner % 3]] = true;
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        *count += !is_used[vertex];
    free(is_used);
    return true;
}

bool solid_repair(struct mesh *mesh, struct solid_report *report, struct error *err)
{
    *report = (struct solid_report){ 0 };
    struct surface surface = { .mesh = mesh };
    bool ok = weld_equal_vertices(mesh, err) && surface_build(&surface, err)
              && (surface.open_edge_count == 0
                  || count_unused_vertices(mesh, &report->unused_vertices, err));
    bool had_junction = surface.has_junction; /* before copies are removed */
    ok = ok && copies_remove_open(&surface, report, err) && close_cracks(&surface, report, err);
    bool has_fold = ok && surface.has_junction && surface_has_fold(&surface);
    ok = ok && holes_fill(&surface, report, err) && nesting_settle(&surface, report, err);
    size_t faults = report->holes + report->flipped_triangles + report->inside_out_shells;
    report->is_guess = (had_junction || surface.has_junction) && (faults > 0 || has_fold);
    surface_free(&surface);
    return ok;
}

static void describe(struct bytes *out, size_t start, const char *action, size_t count,
                     const char *thing)
{
    if (count > 0)
        bytes_printf(out, "%s%s %zu %s%s", out->size > start ? ", " : "", action, count, thing,
                     count == 1 ? "" : "s");
}

void solid_describe(const struct solid_report *report, struct bytes *out)
{
    size_t start = out->size;
    describe(out, start, "closed", report->holes, "hole");
    describe(out, start, "joined cracks at", report->crack_joints, "point");
    if (report->crack_joints > 0)
        bytes_printf(out, " (up to %.2g wide)", report->widest_crack);
    describe(out, start, "turned", report->flipped_triangles, "flipped triangle");
    describe(out, start, "turned", report->inside_out_shells, "inside-out shell");
    describe(out, start, "merged", report->doubled_shells, "doubled shell");
    describe(out, start, "left out", report->sheets, "zero-thickness sheet");
    describe(out, start, "left void", report->pockets, "inward-facing shell");
    if (report->pockets > 0)
        bytes_append_text(out, " at the surface, so a mirrored body may be lost");
    if (report->is_guess)
        bytes_append_text(out,
                          "; bodies share edges in this damaged mesh, so some of the solid may "
                          "be lost");
}
