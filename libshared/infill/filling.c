#include "infill/filling.h"

#include <stdlib.h>
#include <string.h>

#include "base/conveyor.h"
#include "raster/combine.h"

/* Of the core's volume. A miss is made up for by drawing the lattice again, a little thicker. */
#define DENSITY_TOLERANCE 0.001

/* Of the lattice's volume. Beyond this the part has come apart, and thickening would hide that. */
#define MOST_MADE_UP 0.1

enum {
    MOST_DRAWINGS = 3
};

struct pass {
    struct filling *filling;
    struct pattern_counts counts;
    bool draws;
    int cut;
    int next_layer;
};

struct slice {
    int layer;
    struct runs solid;
    struct runs core;
    struct runs shell;
    struct runs lattice;
    struct runs filled;
    struct pattern_counts counts;
};

static bool fetch(void *context, void *item, bool *is_end, struct error *err)
{
    struct pass *pass = context;
    struct slice *slice = item;
    const struct infill_part *part = pass->filling->part;
    *is_end = pass->next_layer == part->core.count;
    if (*is_end)
        return true;
    slice->layer = pass->next_layer++;
    return tape_read(&part->core, slice->layer, &slice->core, err)
           && (!pass->draws || tape_read(&part->solid, slice->layer, &slice->solid, err));
}

static bool work(const void *context, void *item, void *workspace, struct error *err)
{
    const struct pass *pass = context;
    const struct pattern *pattern = pass->filling->pattern;
    struct slice *slice = item;
    if (!pass->draws) {
        memset(&slice->counts, 0, sizeof slice->counts);
        return pattern_count(pattern, slice->layer, &slice->core, workspace, &slice->counts)
               || FAIL_MEMORY(err);
    }
    return (pattern_draw(pattern, slice->layer, &slice->core, pass->cut, workspace, &slice->lattice)
            && runs_combine(&slice->solid, &slice->core, COMBINE_SUB, &slice->shell)
            && runs_combine(&slice->shell, &slice->lattice, COMBINE_OR, &slice->filled))
           || FAIL_MEMORY(err);
}

static bool deliver(void *context, void *item, struct error *err)
{
    struct pass *pass = context;
    struct filling *filling = pass->filling;
    const struct slice *slice = item;
    report_progress(filling->reporter, slice->layer + 1, filling->part->core.count);
    if (!pass->draws) {
        for (int score = 0; score < PATTERN_SCORES; score++)
            pass->counts.voxels[score] += slice->counts.voxels[score];
        pass->counts.wanted += slice->counts.wanted;
        return true;
    }
    filling->drawn_voxels += runs_sum(&slice->lattice) / SOLID;
    return tape_add(&filling->filled, &slice->filled, err)
           && (sieve_add(&filling->sieve, &slice->solid, &slice->shell, &slice->filled)
               || FAIL_MEMORY(err));
}

static void free_slice(void *item)
{
    struct slice *slice = item;
    runs_free(&slice->solid);
    runs_free(&slice->core);
    runs_free(&slice->shell);
    runs_free(&slice->lattice);
    runs_free(&slice->filled);
}

static void free_workspace(void *workspace)
{
    pattern_workspace_free(workspace);
}

static bool run_pass(struct pass *pass, struct error *err)
{
    const struct conveyor conveyor = {
        .context = pass,
        .item_size = sizeof(struct slice),
        .workspace_size = sizeof(struct pattern_workspace),
        .fetch = fetch,
        .work = work,
        .deliver = deliver,
        .free_item = free_slice,
        .free_workspace = free_workspace,
    };
    pass->next_layer = 0;
    return conveyor_run(&conveyor, err);
}

static bool draw(struct pass *pass, double voxels, struct error *err)
{
    struct filling *filling = pass->filling;
    filling_free(filling);
    pass->draws = true;
    pass->cut = pattern_cut(&pass->counts, voxels);
    return run_pass(pass, err) && (sieve_finish(&filling->sieve) || FAIL_MEMORY(err));
}

bool filling_run(struct filling *filling, struct error *err)
{
    struct pass *pass = calloc(1, sizeof *pass);
    if (!pass)
        return FAIL_MEMORY(err);
    pass->filling = filling;
    bool ok = run_pass(pass, err);
    double wanted = filling->wanted_voxels = pass->counts.wanted;
    double lost = 0;
    for (int drawing = 0; ok && drawing < MOST_DRAWINGS; drawing++) {
        ok = draw(pass, wanted + lost, err);
        double kept = (double)filling_kept_voxels(filling);
        lost = (double)filling->drawn_voxels - kept;
        if (fabs(kept - wanted) <= DENSITY_TOLERANCE * (double)filling->part->core_voxels
            || lost > MOST_MADE_UP * wanted)
            break;
    }
    free(pass);
    return ok;
}

uint64_t filling_kept_voxels(const struct filling *filling)
{
    return filling->drawn_voxels - (filling->keeps_loose ? 0 : filling->sieve.loose_voxels);
}

void filling_free(struct filling *filling)
{
    tape_free(&filling->filled);
    filling->filled = (struct tape){ 0 };
    sieve_free(&filling->sieve);
    filling->drawn_voxels = 0;
}
