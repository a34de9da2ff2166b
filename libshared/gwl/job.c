#include "gwl/job.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "base/array.h"
#include "carve/gaps.h"
#include "gwl/blocks.h"
#include "stack/layering.h"
#include "stack/packing.h"

#define Z_TOLERANCE 1e-3

double gwl_home(const struct two_photon_printer *printer)
{
    return printer && printer->mode == SCAN_PIEZO ? printer->piezo_range / 2 : 0;
}

bool gwl_job_start(struct gwl_job *job, const struct machine *machine,
                   const struct tool_request *request, const struct stack_reader *reader,
                   const struct reporter *reporter, struct error *err)
{
    const struct stack_header *header = stack_header(reader);
    if (!toolset_init(&job->toolset, machine, request, err))
        return false;
    if (!stack_require_whole(reader, err))
        return false;
    job->toolset.reporter = reporter;
    job->toolset.stack_name = stack_name(reader);
    job->printer = machine ? &machine->two_photon : NULL;
    job->scale = unit_microns(stack_first_layer(reader)->unit);
    for (int axis = 0; axis < 2 && !job->keeps_position; axis++)
        job->shift[axis] = gwl_home(job->printer) - box_middle(&header->bounds, axis) * job->scale;
    job->shift[2] = -header->bounds.low[2] * job->scale;
    job->extent = box_empty();
    return true;
}

/* The voxel that a path was planned for, in microns. */
static struct tool voxel_of(const struct gwl_job *job, const struct page *page,
                            const struct tool *page_tool, const struct path *path)
{
    const char *name = page->paths.tool_names[path->tool];
    struct tool voxel = *page_tool;
    if (strcasecmp(name, page_tool->name) != 0)
        voxel.width = path->width;
    snprintf(voxel.name, sizeof voxel.name, "%s", name);
    voxel.width *= job->scale;
    voxel.height *= job->scale;
    return voxel;
}

static bool place_path(struct gwl_job *job, const struct paths *paths, const struct path *path,
                       double z)
{
    double farthest = job->radius * job->radius;
    for (size_t i = path->first_point; i < path->first_point + path->point_count; i++) {
        double point[3] = { gwl_round(paths->points[i][0] * job->scale + job->shift[0]),
                            gwl_round(paths->points[i][1] * job->scale + job->shift[1]), z };
        double square = point[0] * point[0] + point[1] * point[1];
        if (square > farthest) {
            farthest = square;
            job->radius = sqrt(square);
        }
        box_include(&job->extent, point);
        if (!job_lines_add_point(&job->lines, point))
            return false;
    }
    return job_lines_end(&job->lines);
}

static bool note_use(struct gwl_job *job, const struct sheet *sheet, struct error *err)
{
    (sheet->removes ? job->removes : job->adds)[sheet->tool] = true;
    job->top = fmax(job->top, sheet->z + job->toolset.tools.items[sheet->tool].height / 2);
    return toolset_check(&job->toolset, sheet->tool, sheet->removes, err);
}

bool gwl_job_add_page(struct gwl_job *job, const struct page *page, struct error *err)
{
    const struct paths *paths = &page->paths;
    if (paths->count == 0 && job->bare_page == 0 && kind_has_runs(page->layer.kind)
        && runs_step_count(&page->runs) > 0)
        job->bare_page = page->number;
    bool is_carved = page_is_carved(page);
    struct tool page_tool = { .height = page->layer.dz };
    if (is_carved && !tool_from_page(page, &page_tool, err))
        return false;
    struct sheet sheet = {
        .removes = page_removes(page),
        .z = gwl_round(page->layer.z * job->scale + job->shift[2]),
    };
    if (paths->count > 0 && sheet.z < 0)
        return FAIL(err, "page %d lies below the stack's bounds, in the substrate", page->number);

    for (size_t i = 0; i < paths->count;) {
        const struct path *first = &paths->items[i];
        struct tool voxel = voxel_of(job, page, &page_tool, first);
        if (!toolset_choose(&job->toolset, &voxel, is_carved, &sheet.tool, err)
            || !note_use(job, &sheet, err))
            return false;

        /* hatch --width overrides a carved page's width, and so moves the part's outline. */
        voxel.width = first->width * job->scale;
        toolset_warn_of_misfit(&job->toolset, sheet.tool, &voxel);
        job_lines_clear(&job->lines);
        for (; i < paths->count && paths->items[i].tool == first->tool
               && paths->items[i].width == first->width;
             i++) {
            if (!place_path(job, paths, &paths->items[i], sheet.z))
                return FAIL_MEMORY(err);
        }
        if (!line_spool_store(&job->spool, &job->lines, &sheet, &job->sheets, err))
            return false;
    }
    return true;
}

bool gwl_job_read(struct gwl_job *job, struct stack_reader *reader, struct error *err)
{
    struct page page = { 0 };
    bool is_end = false;
    bool ok = true;
    while (ok && (ok = stack_read_packed(reader, &page, &is_end, err)) && !is_end) {
        ok = (page.paths.count > 0 || page_unpack(&page, err)) && gwl_job_add_page(job, &page, err);
    }
    page_free(&page);
    return ok;
}

static bool check_reach(const struct gwl_job *job, struct error *err)
{
    const struct two_photon_printer *printer = job->printer;
    bool is_oil = printer->immersion == IMMERSION_OIL;
    double most_height = is_oil ? printer->max_oil_height : printer->max_height;
    if (job->top > most_height + Z_TOLERANCE)
        return FAIL(err, "is %g um high, and %s allows %g; %s", job->top,
                    is_oil ? "oil immersion" : "dip-in", most_height,
                    is_oil ? "use --immersion dip-in" : "check the unit and scale of the slicing");
    for (int axis = 0; axis < 2; axis++) {
        double size = box_size(&job->extent, axis);
        double away = fmax(job->extent.high[axis] - gwl_home(printer),
                           gwl_home(printer) - job->extent.low[axis]);
        if (size > printer->stage_range)
            return FAIL(err,
                        "is %g um wide in %c, and the stage's range is %g; check the unit and "
                        "scale of the slicing",
                        size, axis == 0 ? 'x' : 'y', printer->stage_range);
        if (away > printer->stage_range / 2)
            return FAIL(err, "reaches %g um from the middle in %c, and the stage goes %g%s", away,
                        axis == 0 ? 'x' : 'y', printer->stage_range / 2,
                        job->keeps_position ? "; leave out --keep-position" : "");
    }
    return true;
}

/* The interface search puts the substrate's surface above z = 0, so a small gap still holds. */
static void warn_of_anchoring(const struct gwl_job *job)
{
    double lowest = INFINITY;
    for (size_t i = 0; i < job->sheets.count; i++) {
        const struct sheet *sheet = &job->sheets.items[i];
        if (!sheet->removes)
            lowest = fmin(lowest, sheet->z - job->toolset.tools.items[sheet->tool].height / 2);
    }
    double gap = lowest - job->printer->interface;
    if (isfinite(gap) && gap > Z_TOLERANCE)
        report_warning(job->toolset.reporter,
                       "%s: the lowest voxel is %g um above the substrate, so nothing holds the "
                       "print; support it, or raise scan.interface above %g",
                       job->toolset.stack_name, gap, lowest);
    if (job->top <= job->printer->interface + Z_TOLERANCE)
        report_warning(job->toolset.reporter,
                       "%s: is %g um high, and the interface search sinks all of it into the "
                       "substrate; lower scan.interface from %g",
                       job->toolset.stack_name, job->top, job->printer->interface);
}

static bool warn_of_gap(const struct gwl_job *job, struct error *err)
{
    struct gap_search search = { 0 };
    bool ok = true;
    for (size_t i = 0; ok && i < job->sheets.count; i++) {
        const struct sheet *sheet = &job->sheets.items[i];
        double half = job->toolset.tools.items[sheet->tool].height / 2;
        ok = sheet->removes || gap_search_add(&search, sheet->z - half, sheet->z + half, err);
    }
    if (ok)
        gap_search_warn(&search, job->toolset.stack_name, UNIT_MICRON, job->toolset.reporter);
    gap_search_free(&search);
    return ok;
}

bool gwl_job_finish(struct gwl_job *job, struct error *err)
{
    if (job->sheets.count == 0)
        return job->bare_page > 0 ? FAIL(err, "has no paths; pass it through hatch first")
                                  : FAIL(err, "has no paths, and nothing solid for hatch to fill");
    if ((job->printer && !check_reach(job, err)) || !blocks_plan(job, err))
        return false;
    if (job->printer)
        warn_of_anchoring(job);
    if (!warn_of_gap(job, err))
        return false;
    if (job->bare_page > 0)
        report_warning(job->toolset.reporter,
                       "%s: page %d has something solid but no paths, so it is not printed",
                       job->toolset.stack_name, job->bare_page);
    return true;
}

bool gwl_touches_substrate(const struct gwl_job *job, const struct sheet *sheet)
{
    double lower_end = sheet->z - job->toolset.tools.items[sheet->tool].height / 2;
    return lower_end <= job->printer->interface + Z_TOLERANCE;
}

void gwl_job_free(struct gwl_job *job)
{
    line_spool_free(&job->spool);
    free(job->sheets.items);
    free(job->blocks);
    job_lines_free(&job->lines);
}
