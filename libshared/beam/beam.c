#include "beam/beam.h"

#include "base/array.h"
#include "base/conveyor.h"
#include "beam/sequence.h"
#include "morph/flow.h"
#include "stack/layering.h"

struct carving {
    const struct beam_request *request;
    const struct reporter *reporter;
    struct stack_reader *reader;
    struct flow *flow;
    struct beam_plan plan;

    struct runs last_section; /* that was fetched */
    bool has_begun;

    struct sequence sequence;
    struct stack_writer *marks;
    struct tally widened;
    struct tally unreached;
    long layers_done;
};

static bool fetch_group(void *context, void *item, bool *is_end, struct error *err)
{
    struct carving *carving = context;
    struct group *group = item;
    if (!group_reset(group, &carving->plan, err))
        return false;
    for (bool has_ended = false; !has_ended && group->count < carving->plan.group_size;) {
        struct page *section = &group->layers[group->count].section;
        if (!carving->flow->next(carving->flow, section, &has_ended, err))
            return false;
        group->count += !has_ended;
    }
    *is_end = group->count == 0;
    if (*is_end)
        return true;
    group->is_on_plate = !carving->has_begun;
    carving->has_begun = true;
    runs_swap(&group->below, &carving->last_section);
    return runs_copy(&group->layers[group->count - 1].section.runs, &carving->last_section)
           || FAIL_MEMORY(err);
}

static bool carve_group(const void *context, void *group, void *workspace, struct error *err)
{
    const struct carving *carving = context;
    struct sharer *sharer = workspace;
    sharer->plan = &carving->plan;
    sharer->algebra.grid = carving->plan.first.grid;
    return group_carve(group, sharer, err);
}

static bool deliver_group(void *context, void *item, struct error *err)
{
    struct carving *carving = context;
    struct group *group = item;
    tally_merge(&carving->widened, &group->widened);
    tally_merge(&carving->unreached, &group->unreached);
    for (int i = 0; carving->marks && i < group->count; i++) {
        if (!stack_write(carving->marks, &group->layers[i].marks, err))
            return false;
    }
    carving->layers_done += group->count;
    report_progress(carving->reporter, carving->layers_done, carving->flow->most_pages);
    return sequence_write(&carving->sequence, group, err);
}

static void free_group(void *group)
{
    group_free(group);
}

static void free_sharer(void *sharer)
{
    sharer_free(sharer);
}

static bool carve_all(struct carving *carving, struct error *err)
{
    const struct conveyor conveyor = {
        .context = carving,
        .item_size = sizeof(struct group),
        .workspace_size = sizeof(struct sharer),
        .fetch = fetch_group,
        .work = carve_group,
        .deliver = deliver_group,
        .free_item = free_group,
        .free_workspace = free_sharer,
    };
    return conveyor_run(&conveyor, err)
           && (carving->sequence.page_count > 0
               || FAIL(err, "no beam fits in the part; check the units"));
}

static bool open_outputs(struct carving *carving, const struct destination *destination,
                         struct error *err)
{
    const struct beam_plan *plan = &carving->plan;
    struct stack_header header = *stack_header(carving->reader);
    struct destination pages = { destination->path, destination->command, NULL };
    struct destination marks = { carving->request->unreached_path, destination->command, NULL };
    if (marks.path && !stack_create(&carving->marks, &marks, &header, err))
        return false;
    double layers = header.most_pages;
    double count = layers * plan->tools.count + ceil(layers / plan->group_size);
    header.most_pages = (int)MIN(count, STACK_MOST_PAGES);
    carving->sequence.plan = plan;
    return stack_create(&carving->sequence.writer, &pages, &header, err);
}

static void warn_of_losses(const struct carving *carving)
{
    const char *name = stack_name(carving->reader);
    enum unit unit = carving->plan.first.unit;
    tally_warn(&carving->unreached, name, unit, "is out of every beam's reach and is left out",
               carving->marks ? "" : "; --unreached FILE shows it", carving->reporter);
    tally_warn(&carving->widened, name, unit,
               "is narrower than the finest beam and will print at its width", "",
               carving->reporter);
}

bool beam_carve(const char *stack_path, const struct beam_request *request,
                const struct destination *destination, struct error *err)
{
    struct carving carving = { .request = request, .reporter = destination->reporter };
    if (!stack_open(&carving.reader, stack_path, err)
        || !stack_require_whole(carving.reader, err)) {
        stack_reader_free(carving.reader);
        return false;
    }
    bool ok = flow_from_stack(&carving.flow, carving.reader, err)
              && beam_plan(request, &carving.flow->first, &carving.plan, err)
              && open_outputs(&carving, destination, err) && carve_all(&carving, err)
              && (!carving.marks || stack_finish(carving.marks, err))
              && stack_commit(carving.sequence.writer, err)
              && (!carving.marks || stack_commit(carving.marks, err));
    if (ok)
        warn_of_losses(&carving);
    else if (!err->is_misuse)
        error_name_file(err, stack_name(carving.reader));
    stack_writer_free(carving.sequence.writer);
    stack_writer_free(carving.marks);
    runs_free(&carving.last_section);
    flow_free(carving.flow);
    stack_reader_free(carving.reader);
    return ok;
}
