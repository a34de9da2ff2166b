#include "octree/octree.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/conveyor.h"
#include "base/output.h"
#include "morph/flow.h"
#include "octree/grades.h"
#include "octree/report.h"
#include "octree/slab.h"
#include "stack/layering.h"

enum {
    THINNEST_SLAB = 8 /* in layers; with fewer, threads spend their time handing slabs on */
};

struct carving {
    const struct octree_request *request;
    const struct reporter *reporter;
    struct stack_reader *reader;
    struct flow *flow;
    struct octree_plan plan;
    struct octree_grades *grades;

    struct page *window; /* a ring of the layers that the next slab needs */
    int window_size;
    int slab_height;
    int layers_read;
    int layers_fetched;
    bool has_ended;

    struct stack_writer *writer;
    struct output *report;
    uint64_t voxels[OCTREE_MOST_LEVELS];
    struct tally unloaded;
    long layers_done;
};

static struct page *window_page(const struct carving *carving, int layer)
{
    return &carving->window[layer % carving->window_size];
}

static bool read_up_to(struct carving *carving, int count, struct error *err)
{
    while (!carving->has_ended && carving->layers_read < count) {
        struct page *page = window_page(carving, carving->layers_read);
        if (!carving->flow->next(carving->flow, page, &carving->has_ended, err))
            return false;
        if (!carving->has_ended && page->paths.count > 0)
            return FAIL(err,
                        "page %d has paths, which carving would lose; carve before making paths",
                        page->number);
        carving->layers_read += !carving->has_ended;
    }
    return true;
}

static bool fetch_slab(void *context, void *item, bool *is_end, struct error *err)
{
    struct carving *carving = context;
    struct octree_slab *slab = item;
    int reach = octree_coarsest(&carving->plan)->reach;
    int start = carving->layers_fetched;
    if (!octree_slab_allocate(slab, carving->slab_height, reach, err)
        || !read_up_to(carving, start + slab->height + reach, err))
        return false;
    slab->count = MIN(slab->height, carving->layers_read - start);
    slab->below = MIN(reach, start);
    slab->above = carving->layers_read - start - slab->count;
    carving->layers_fetched += slab->count;
    *is_end = slab->count == 0;

    for (int layer = -slab->below; layer < slab->count + slab->above; layer++) {
        if (!runs_copy(&window_page(carving, start + layer)->runs, octree_section(slab, layer)))
            return FAIL_MEMORY(err);
    }
    for (int layer = 0; layer < slab->count; layer++) {
        const struct page *source = window_page(carving, start + layer);
        if (!page_derive(octree_page(slab, 0, layer), &source->layer, source, err))
            return false;
        if (carving->grades
            && !octree_grades_read(carving->grades, source, &slab->grades[layer], err))
            return false;
    }
    return true;
}

static bool carve_slab(const void *context, void *slab, void *workspace, struct error *err)
{
    const struct carving *carving = context;
    return octree_slab_carve(slab, &carving->plan, workspace, err);
}

/* By rising top, and the finer first, so that no nozzle has to work below what is printed. */
static bool write_slab(void *context, void *item, struct error *err)
{
    struct carving *carving = context;
    const struct octree_slab *slab = item;
    int level_count = carving->plan.level_count;
    for (int top = 1; top <= slab->count; top++) {
        for (int level = 0; level < level_count && top % (1 << level) == 0; level++) {
            const struct page *page = octree_page(slab, level, top - 1);
            if (runs_step_count(&page->runs) > 0 && !stack_write_packed(carving->writer, page, err))
                return false;
        }
    }
    for (int level = 0; level < level_count; level++)
        carving->voxels[level] += slab->voxels[level];
    tally_merge(&carving->unloaded, &slab->unloaded);
    carving->layers_done += slab->count;
    report_progress(carving->reporter, carving->layers_done, carving->flow->most_pages);
    return true;
}

static void free_slab(void *slab)
{
    octree_slab_free(slab);
}

static void free_workspace(void *workspace)
{
    octree_workspace_free(workspace);
}

/* -1 if none is. */
static int coarsest_used(const struct carving *carving)
{
    int level = carving->plan.level_count - 1;
    while (level >= 0 && carving->voxels[level] == 0)
        level--;
    return level;
}

static bool carve_all(struct carving *carving, struct error *err)
{
    const struct octree_level *coarsest = octree_coarsest(&carving->plan);
    carving->slab_height = MAX(coarsest->layers, THINNEST_SLAB);
    carving->window_size = carving->slab_height + 2 * coarsest->reach;
    carving->window = array_new((size_t)carving->window_size, sizeof *carving->window);
    if (!carving->window)
        return FAIL_MEMORY(err);
    const struct conveyor conveyor = {
        .context = carving,
        .item_size = sizeof(struct octree_slab),
        .workspace_size = sizeof(struct octree_workspace),
        .fetch = fetch_slab,
        .work = carve_slab,
        .deliver = write_slab,
        .free_item = free_slab,
        .free_workspace = free_workspace,
    };
    return conveyor_run(&conveyor, err)
           && (!carving->grades || octree_grades_finish(carving->grades, err))
           && (coarsest_used(carving) >= 0 || FAIL(err, "nothing in it is solid"));
}

static bool open_inputs(struct carving *carving, struct error *err)
{
    const struct octree_request *request = carving->request;
    if (!stack_require_whole(carving->reader, err))
        return false;
    return flow_from_stack(&carving->flow, carving->reader, err)
           && octree_plan(request, &carving->flow->first, carving->flow->most_pages, &carving->plan,
                          err)
           && (!request->stress_path
               || octree_grades_open(&carving->grades, request, &carving->plan, err));
}

static bool open_outputs(struct carving *carving, const struct destination *destination,
                         struct error *err)
{
    struct stack_header header = *stack_header(carving->reader);
    int count = 0;
    for (int level = 0; level < carving->plan.level_count; level++)
        count += header.most_pages >> level;
    header.most_pages = MIN(count, STACK_MOST_PAGES);
    struct destination pages = { destination->path, destination->command, NULL };
    const char *report_path = carving->request->report_path;
    return (!report_path || output_open(&carving->report, report_path, OUTPUT_TEXT, err))
           && stack_create(&carving->writer, &pages, &header, err);
}

static bool commit_outputs(struct carving *carving, struct error *err)
{
    if (!carving->report)
        return stack_commit(carving->writer, err);
    struct bytes text = { 0 };
    octree_report(&carving->plan, carving->voxels, carving->request->wants_json, &text);
    bool ok = output_finish(carving->report, &text, err) && stack_commit(carving->writer, err)
              && output_commit(carving->report, err);
    bytes_free(&text);
    return ok;
}

static void warn(const struct carving *carving)
{
    const struct octree_plan *plan = &carving->plan;
    const char *name = stack_name(carving->reader);
    tally_warn(&carving->unloaded, name, plan->first.unit,
               "has no stress in the field and counts as unloaded", "", carving->reporter);
    int unused = coarsest_used(carving) + 1;
    if (unused < plan->level_count)
        report_warning(carving->reporter,
                       "%s: no block of %s, %g %s wide, fits%s, so %d of the %d "
                       "levels are used",
                       name, plan->levels[unused].tool.name, plan->levels[unused].tool.width,
                       unit_name(plan->first.unit),
                       plan->has_stress || plan->levels[unused].depth > 0 ? " its thresholds" : "",
                       unused, plan->level_count);
}

bool octree_carve(const char *stack_path, const struct octree_request *request,
                  const struct destination *destination, struct error *err)
{
    struct carving carving = { .request = request, .reporter = destination->reporter };
    if (!stack_open(&carving.reader, stack_path, err)) {
        stack_reader_free(carving.reader);
        return false;
    }
    bool ok = open_inputs(&carving, err) && open_outputs(&carving, destination, err)
              && carve_all(&carving, err) && commit_outputs(&carving, err);
    if (ok)
        warn(&carving);
    else if (!err->is_misuse)
        error_name_file(err, stack_name(carving.reader));
    for (int i = 0; carving.window && i < carving.window_size; i++)
        page_free(&carving.window[i]);
    free(carving.window);
    output_free(carving.report);
    stack_writer_free(carving.writer);
    octree_grades_free(carving.grades);
    flow_free(carving.flow);
    stack_reader_free(carving.reader);
    return ok;
}
