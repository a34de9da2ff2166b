#include "hatch/hatch.h"

#include <stdio.h>

#include "base/conveyor.h"
#include "machine/machine.h"
#include "stack/layering.h"
#include "stack/packing.h"

/* In pixels. Beyond these limits, a length was surely meant in another unit. */
#define LEAST_LENGTH 0.02
#define MOST_WIDTH 1e5

#define DEFAULT_TOLERANCE 0.2
#define MOST_BYTES_PER_PIXEL 256 /* 16 points; lines a pixel apart need no more than 3 */

struct job {
    const struct hatch_request *request;
    struct stack_reader *reader;
    struct stack_writer *writer;
    struct tool plain_tool; /* for pages that name none */
};

struct workspace {
    struct planner planner;
    struct paths old_paths;
};

static bool take_machine_tool(struct job *job, const struct machine *machine, struct error *err)
{
    const char *name = job->request->tool;
    const struct tools *tools = &machine->tools;
    if (tools->count == 0)
        return FAIL_IN(err, machine->profile.name,
                       "this machine has no tool that follows paths; use emit-mask");
    const struct tool *tool = name ? tools_find(tools, name) : &tools->items[tools->count - 1];
    if (!tool)
        return FAIL_MISUSE(err, "%s has no tool %s; its finest is %s", machine->profile.name, name,
                           tools->items[tools->count - 1].name);
    job->plain_tool = *tool;
    job->plain_tool.width =
        unit_convert(tool->width, machine->unit, stack_first_layer(job->reader)->unit);
    return true;
}

static bool choose_plain_tool(struct job *job, struct error *err)
{
    const struct hatch_request *request = job->request;
    bool is_carved = stack_is_carved(job->reader);
    if (is_carved && request->tool)
        return FAIL_MISUSE(err, "%s is carved, so its pages name their tools; leave out --tool",
                           stack_name(job->reader));
    if (request->machine->name) {
        struct machine machine = { 0 };
        bool ok =
            machine_load(&machine, request->machine, err) && take_machine_tool(job, &machine, err);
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

static double given_or(struct length length, enum unit unit, double otherwise)
{
    return length.is_given ? length_in(length, unit) : otherwise;
}

struct hatch_request hatch_defaults(void)
{
    return (struct hatch_request){ .overlap = 0.15, .turn = 90, .contours = 1 };
}

bool hatch_choose_style(const struct hatch_request *request, const struct layer *layer,
                        double bottom, const struct tool *tool, struct hatch_style *style,
                        struct error *err)
{
    double pixel = MIN(layer->grid.dx, layer->grid.dy);
    double width = given_or(request->width, layer->unit, tool->width);

    /* By height and not by page, since a layer may be split. Its centre may be half a step off. */
    double level = floor((layer->z - bottom) / layer->dz + 0.25);
    *style = (struct hatch_style){
        .tool = tool->name,
        .width = width,
        .spacing = given_or(request->spacing, layer->unit, width * (1 - request->overlap)),
        .tolerance =
            given_or(request->tolerance, layer->unit, MIN(DEFAULT_TOLERANCE * pixel, width / 25)),
        .angle = fmod(request->angle + level * request->turn, 180),
        .contours = request->contours,
        .fill = (enum fill_pattern)request->fill,
    };
    if (MIN(width, style->spacing) < LEAST_LENGTH * pixel
        || MAX(width, style->spacing) > MOST_WIDTH * pixel)
        return FAIL(
            err, "a width of %g and a spacing of %g do not suit pixels of %g %s; check the units",
            width, style->spacing, pixel, unit_name(layer->unit));
    return true;
}

static bool copy_textures(const struct paths *from, struct paths *to, struct error *err)
{
    for (size_t i = 0; i < from->count; i++) {
        const struct path *path = &from->items[i];
        if (path->role != ROLE_TEXTURE)
            continue;
        if (!paths_begin(to, from->tool_names[path->tool], path->role, path->width, err))
            return false;
        for (size_t k = path->first_point; k < path->first_point + path->point_count; k++) {
            if (!paths_add_point(to, from->points[k][0], from->points[k][1], err))
                return false;
        }
    }
    return true;
}

static bool fetch_page(void *context, void *page, bool *is_end, struct error *err)
{
    const struct job *job = context;
    return stack_read_packed(job->reader, page, is_end, err);
}

/* Unlike stack_map, this passes the raster on as it came, and saves coding it again. */
static bool hatch_page(const void *context, void *item, void *untyped, struct error *err)
{
    const struct job *job = context;
    struct workspace *workspace = untyped;
    struct page *page = item;
    struct paths old_paths = page->paths;
    page->paths = workspace->old_paths;
    workspace->old_paths = old_paths;
    paths_clear(&page->paths);

    struct tool tool = job->plain_tool;
    struct hatch_style style;
    double bottom = stack_header(job->reader)->bounds.low[2];
    bool ok = (!page_is_carved(page) || tool_from_page(page, &tool, err))
              && hatch_choose_style(job->request, &page->layer, bottom, &tool, &style, err)
              && page_unpack(page, err)
              && planner_hatch(&workspace->planner, page, &style, &page->paths, err)
              && copy_textures(&old_paths, &page->paths, err)
              && (page->packing == kind_packing(page->layer.kind) || page_pack(page, err));
    if (!ok)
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

static void free_workspace(void *untyped)
{
    struct workspace *workspace = untyped;
    planner_free(&workspace->planner);
    paths_free(&workspace->old_paths);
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
    double width = given_or(job->request->width, layer->unit, job->plain_tool.width);
    double spacing = given_or(job->request->spacing, layer->unit,
                              width > 0 ? width * (1 - job->request->overlap) : pixel);
    return MOST_BYTES_PER_PIXEL * area / (pixel * MIN(spacing, pixel));
}

bool hatch_stack(const char *path, const struct hatch_request *request,
                 const struct destination *destination, struct error *err)
{
    struct job job = { .request = request };
    const struct conveyor conveyor = {
        .context = &job,
        .item_size = sizeof(struct page),
        .workspace_size = sizeof(struct workspace),
        .fetch = fetch_page,
        .work = hatch_page,
        .deliver = write_page,
        .free_item = free_page,
        .free_workspace = free_workspace,
    };
    bool ok = stack_open(&job.reader, path, err) && stack_require_solid(job.reader, true, err)
              && choose_plain_tool(&job, err)
              && stack_create(&job.writer, destination, stack_header(job.reader), err);
    if (ok)
        stack_expect_page_size(job.writer, most_page_size(&job));
    ok = ok && conveyor_run(&conveyor, err) && stack_commit(job.writer, err);
    stack_writer_free(job.writer);
    stack_reader_free(job.reader);
    return ok;
}
