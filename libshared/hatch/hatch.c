#include "hatch/hatch.h"

#include <stdio.h>

#include "base/conveyor.h"
#include "carve/recoat.h"
#include "hatch/hatcher.h"
#include "machine/machine.h"
#include "stack/layering.h"

#define MOST_BYTES_PER_PIXEL 256 /* 16 points; lines a pixel apart need no more than 3 */

struct job {
    struct hatch_request request; /* with what the machine and the stack add to it */
    struct stack_reader *reader;
    struct stack_writer *writer;
    struct tool plain_tool; /* for pages that name none */
};

static bool take_machine_tool(struct job *job, const struct machine *machine, struct error *err)
{
    const char *name = job->request.tool;
    const struct tools *tools = &machine->tools;
    if (tools->count == 0)
        return FAIL_IN(err, machine->profile.name,
                       "this machine has no tool that follows paths; use emit-mask");
    if (stack_is_carved(job->reader))
        return true;
    const struct tool *finest = tools_finest_plain(tools);
    if (!finest)
        return FAIL_IN(err, machine->profile.name,
                       "all of its beams have several spots; plan them with beamcarve first");
    const struct tool *tool = name ? tools_find(tools, name) : finest;
    if (!tool)
        return FAIL_MISUSE(err, "%s has no tool %s; its finest is %s", machine->profile.name, name,
                           finest->name);
    if (aperture_is_shaped(&tool->aperture))
        return FAIL_MISUSE(err, "the beam %s has several spots; plan it with beamcarve first",
                           tool->name);
    job->plain_tool = *tool;
    job->plain_tool.width =
        unit_convert(tool->width, machine->unit, stack_first_layer(job->reader)->unit);
    return true;
}

static bool take_machine(struct job *job, const struct machine *machine, struct error *err)
{
    struct hatch_request *request = &job->request;
    bool is_hybrid = machine->process == PROCESS_HYBRID;
    request->is_for_laser |= is_hybrid || machine->process == PROCESS_LASER;
    if (!take_machine_tool(job, machine, err))
        return false;
    if (request->fill != FILL_MASK)
        return true;
    if (!is_hybrid)
        return FAIL_MISUSE(err, "%s has no projector beside its tool, so it cannot use --fill mask",
                           machine->profile.name);
    for (int axis = 0; axis < 2; axis++) {
        if (!request->projector_pixel[axis].is_given)
            request->projector_pixel[axis] =
                length_of(panel_pitch(&machine->mask.panel, axis), machine->unit);
    }
    return true;
}

static bool choose_plain_tool(struct job *job, struct error *err)
{
    struct hatch_request *request = &job->request;
    bool is_carved = stack_is_carved(job->reader);
    if (is_carved && request->tool)
        return FAIL_MISUSE(err, "%s is carved, so its pages name their tools; leave out --tool",
                           stack_name(job->reader));
    if (is_carved && request->fill == FILL_MASK)
        return FAIL_MISUSE(err,
                           "%s is carved, and --fill mask needs the stack as it was before that",
                           stack_name(job->reader));

    request->is_for_laser |=
        request->fill == FILL_MASK || page_is_beam_carved(stack_first_keys(job->reader));
    if (request->machine->name) {
        struct machine machine = { 0 };
        bool ok = machine_load(&machine, request->machine, err) && take_machine(job, &machine, err);
        machine_free(&machine);
        return ok;
    }
    if (!is_carved && !request->width.is_given && !request->spacing.is_given)
        return FAIL_MISUSE(err, "%s is not carved, so give --width or --machine",
                           stack_name(job->reader));
    const char *name = request->tool ? request->tool : "default";
    if (!tool_name_check(name, err)) {
        err->is_misuse = true;
        return false;
    }
    snprintf(job->plain_tool.name, sizeof job->plain_tool.name, "%s", name);
    job->plain_tool.width = length_in(request->spacing, stack_first_layer(job->reader)->unit);
    return true;
}

static bool fetch_page(void *context, void *page, bool *is_end, struct error *err)
{
    const struct job *job = context;
    return stack_read_packed(job->reader, page, is_end, err);
}

static bool hatch_page(const void *context, void *item, void *hatcher, struct error *err)
{
    const struct job *job = context;
    struct page *page = item;
    struct tool tool = job->plain_tool;
    struct hatch_style style;
    double bottom = stack_header(job->reader)->bounds.low[2];
    bool ok = (!page_is_carved(page) || tool_from_page(page, &tool, err))
              && hatch_choose_style(&job->request, &page->layer, bottom, &tool, &style, err)
              && hatcher_run(hatcher, page, &tool, &style, err);
    if (!ok && !err->is_misuse)
        error_name_file(err, stack_name(job->reader));
    return ok;
}

static bool write_page(void *context, void *page, struct error *err)
{
    const struct job *job = context;
    return stack_write_packed(job->writer, page, err);
}

static void free_page(void *page)
{
    page_free(page);
}

static void free_workspace(void *hatcher)
{
    hatcher_free(hatcher);
}

/* Carved pages may have grids of their own, but hold no more than the part. */
static double most_page_size(const struct job *job)
{
    const struct layer *layer = stack_first_layer(job->reader);
    const struct box *bounds = &stack_header(job->reader)->bounds;
    const struct grid *grid = &layer->grid;
    double pixel = MIN(grid->dx, grid->dy);
    double area = MAX(grid->width * grid->dx, box_size(bounds, 0))
                  * MAX(grid->height * grid->dy, box_size(bounds, 1));
    double spacing = hatch_spacing(&job->request, layer->unit, job->plain_tool.width);
    return MOST_BYTES_PER_PIXEL * area / (pixel * (spacing > 0 ? MIN(spacing, pixel) : pixel));
}

bool hatch_stack(const char *path, const struct hatch_request *request,
                 const struct destination *destination, struct error *err)
{
    struct job job = { .request = *request };
    const struct conveyor conveyor = {
        .context = &job,
        .item_size = sizeof(struct page),
        .workspace_size = sizeof(struct hatcher),
        .fetch = fetch_page,
        .work = hatch_page,
        .deliver = write_page,
        .free_item = free_page,
        .free_workspace = free_workspace,
    };
    bool ok = stack_open(&job.reader, path, err) && stack_require_solid(job.reader, true, err)
              && stack_refuse_hybrid(job.reader, err) && choose_plain_tool(&job, err)
              && stack_create(&job.writer, destination, stack_header(job.reader), err);
    if (ok)
        stack_expect_page_size(job.writer, most_page_size(&job));
    ok = ok && conveyor_run(&conveyor, err) && stack_commit(job.writer, err);
    stack_writer_free(job.writer);
    stack_reader_free(job.reader);
    return ok;
}
