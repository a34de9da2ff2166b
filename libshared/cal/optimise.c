#include "cal/optimise.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/budget.h"
#include "base/output.h"
#include "cal/intake.h"
#include "cal/solve.h"
#include "cal/verdict.h"
#include "radon/detector.h"
#include "stack/layering.h"

struct run {
    struct cal_setup setup;
    struct intake intake;
    struct stack_writer *frame_writer;
    struct stack_writer *dose_writer;
    struct output *report;
    struct output *histogram;
    struct page page;
    struct verdict verdict;
};

struct solved_group {
    struct slice_group group;
    struct score scores[LANES];
    struct dose_histogram histogram;
    float *frames; /* for each lane, the rows that were optimised */
    size_t frame_capacity;
    float *doses; /* for each lane, a page on the stack's grid; only if asked for */
    size_t dose_capacity;
};

static size_t frames_size(const struct cal_setup *setup)
{
    return (size_t)setup->light.frames.angles * setup->frames.columns;
}

static size_t grid_size(const struct grid *grid)
{
    return (size_t)grid->width * grid->height;
}

static bool fetch_group(void *context, void *item, bool *is_end, struct error *err)
{
    struct slice_group *group = &((struct solved_group *)item)->group;
    if (!intake_next(&((struct run *)context)->intake, group, err))
        return false;
    *is_end = group->page_count == 0;
    return true;
}

static bool keep_frames(const struct batch *batch, struct solved_group *solved, struct error *err)
{
    size_t size = frames_size(batch->setup);
    int count = solved->group.lane_count;
    if (!ARRAY_RESERVE(solved->frames, solved->frame_capacity, count * size))
        return FAIL_MEMORY(err);
    memset(solved->frames, 0, count * size * sizeof *solved->frames);
    for (int row = 0; row < batch->layout.row_count; row++) {
        struct frame_range range = batch->layout.rows[row];
        float *first = solved->frames + (size_t)row * batch->setup->frames.columns + range.first;
        for (int lane = 0; lane < count; lane++) {
            for (int i = 0; i < range.count; i++)
                first[lane * size + i] = batch->values.at[range.start + i].of[lane];
        }
    }
    return true;
}

/* Where there is no resin there is no dose. */
static bool keep_doses(const struct batch *batch, struct solved_group *solved, struct error *err)
{
    const struct cal_setup *setup = batch->setup;
    const struct grid *grid = &solved->group.pages[0].layer.grid;
    int count = solved->group.lane_count;
    if (!ARRAY_RESERVE(solved->doses, solved->dose_capacity, count * grid_size(grid)))
        return FAIL_MEMORY(err);
    memset(solved->doses, 0, count * grid_size(grid) * sizeof *solved->doses);
    for (size_t at = 0; at < grid_size(grid); at++) {
        int column = (int)(at % grid->width) + setup->stack_corner[0];
        int row = (int)(at / grid->width) + setup->stack_corner[1];
        if (column < 0 || row < 0 || column >= setup->grid.width || row >= setup->grid.height)
            continue;
        size_t index = tiling_index(&setup->light.projector.tiling, column, row);
        for (int lane = 0; lane < count && batch->watched[index / TILE_PIXELS]; lane++) {
            if (!has_lane(batch->opaque[index], lane))
                solved->doses[lane * grid_size(grid) + at] =
                    batch->light.projection.pixels.at[index].of[lane];
        }
    }
    return true;
}

static bool solve_group(const void *context, void *item, void *workspace, struct error *err)
{
    const struct run *run = context;
    struct solved_group *solved = item;
    const struct slice_group *group = &solved->group;
    struct batch *batch = workspace;
    int iterations[LANES];
    memset(&solved->histogram, 0, sizeof solved->histogram);
    if (group->lane_count == 0)
        return true;
    if (!solve_slices(batch, &run->setup, group->slices, group->lane_count, iterations, err))
        return false;
    score_batch(batch, group->repeats, solved->scores, &solved->histogram);
    for (int lane = 0; lane < LANES; lane++)
        solved->scores[lane].iterations = iterations[lane];
    return keep_frames(batch, solved, err) && (!run->dose_writer || keep_doses(batch, solved, err));
}

static void fill_values(struct page *page, const float *by_lane, int lane, size_t size)
{
    if (lane == NO_LANE)
        memset(page->values, 0, size * sizeof *page->values);
    else
        memcpy(page->values, by_lane + lane * size, size * sizeof *page->values);
}

static bool write_pages(struct run *run, const struct solved_group *solved, int index,
                        struct error *err)
{
    const struct cal_setup *setup = &run->setup;
    const struct page *source = &solved->group.pages[index];
    int lane = solved->group.lanes[index];
    if (!sinogram_start_page(&setup->frames, source, &run->page, err))
        return false;
    fill_values(&run->page, solved->frames, lane, frames_size(setup));
    detector_unfold(&setup->frames, setup->light.frames.angles, run->page.values);
    if (!stack_write(run->frame_writer, &run->page, err))
        return false;
    if (!run->dose_writer)
        return true;
    struct layer layer = source->layer;
    layer.kind = KIND_FIELD;
    if (!page_derive(&run->page, &layer, source, err))
        return false;
    fill_values(&run->page, solved->doses, lane, grid_size(&layer.grid));
    return stack_write(run->dose_writer, &run->page, err);
}

static bool deliver_group(void *context, void *item, struct error *err)
{
    struct run *run = context;
    const struct solved_group *solved = item;
    struct verdict *verdict = &run->verdict;
    const struct score dark = { .resin = (double)run->setup.vial_pixel_count };
    for (int i = 0; i < solved->group.page_count; i++) {
        int lane = solved->group.lanes[i];
        const struct score *score = lane == NO_LANE ? &dark : &solved->scores[lane];
        if (!ARRAY_RESERVE(verdict->slices, verdict->slice_capacity, verdict->slice_count + 1))
            return FAIL_MEMORY(err);
        verdict->slices[verdict->slice_count++] =
            (struct slice_score){ solved->group.pages[i].layer.z, *score };
        score_add(&verdict->total, score);
        verdict->histogram.empty[0] += lane == NO_LANE ? run->setup.vial_pixel_count : 0;
        if (!write_pages(run, solved, i, err))
            return false;
    }
    for (int bin = 0; bin < DOSE_BINS; bin++) {
        verdict->histogram.part[bin] += solved->histogram.part[bin];
        verdict->histogram.empty[bin] += solved->histogram.empty[bin];
    }
    return true;
}

static void free_group(void *item)
{
    struct solved_group *solved = item;
    slice_group_free(&solved->group);
    free(solved->frames);
    free(solved->doses);
}

static void free_batch(void *workspace)
{
    batch_free(workspace);
}

static bool solve_all(struct run *run, struct error *err)
{
    const struct cal_setup *setup = &run->setup;
    const struct conveyor conveyor = {
        .context = run,
        .item_size = sizeof(struct solved_group),
        .workspace_size = sizeof(struct batch),
        .fetch = fetch_group,
        .work = solve_group,
        .deliver = deliver_group,
        .free_item = free_group,
        .free_workspace = free_batch,
    };
    size_t kept = frames_size(setup) + (run->dose_writer ? grid_size(&setup->grid) : 0);
    double thread_bytes = solve_memory(setup) + 2.0 * (double)kept * sizeof(struct lanes);
    double memory = setup->request->memory > 0 ? setup->request->memory : budget_default();
    return budget_run(&conveyor, memory, thread_bytes, err);
}

/* All are opened before the work, so that a wrong path costs no time. */
static bool open_outputs(struct run *run, const struct stack_header *header,
                         const struct destination *destination, struct error *err)
{
    const struct cal_request *request = run->setup.request;
    const struct destination dose = { .path = request->dose_path, .command = destination->command };
    return stack_create(&run->frame_writer, destination, header, err)
           && (!dose.path || stack_create(&run->dose_writer, &dose, header, err))
           && (!request->report_path
               || output_open(&run->report, request->report_path, OUTPUT_TEXT, err))
           && (!request->histogram_path
               || output_open(&run->histogram, request->histogram_path, OUTPUT_STREAM, err));
}

static bool commit_outputs(struct run *run, struct error *err)
{
    struct bytes json = { 0 };
    struct bytes png = { 0 };
    run->verdict.radius = run->intake.radius;
    score_find_overlap(&run->verdict.total, &run->verdict.histogram);
    if (run->report)
        verdict_to_json(&run->verdict, &run->setup, &json);
    bool ok = (!run->report || output_finish(run->report, &json, err))
              && (!run->histogram
                  || (verdict_draw_histogram(&run->verdict, &png, err)
                      && output_finish(run->histogram, &png, err)))
              && (!run->dose_writer || stack_finish(run->dose_writer, err))
              && stack_commit(run->frame_writer, err)
              && (!run->dose_writer || stack_commit(run->dose_writer, err))
              && (!run->report || output_commit(run->report, err))
              && (!run->histogram || output_commit(run->histogram, err));
    bytes_free(&json);
    bytes_free(&png);
    return ok;
}

bool cal_optimise(const char *path, const struct cal_request *request,
                  const struct destination *destination, struct error *err)
{
    struct run *run = array_new(1, sizeof *run);
    if (!run)
        return FAIL_MEMORY(err);
    struct stack_reader *reader = NULL;
    bool ok = stack_open(&reader, path, err)
              && cal_setup_create(&run->setup, request, reader, destination->reporter, err)
              && intake_open(&run->intake, &run->setup, reader, err)
              && open_outputs(run, stack_header(reader), destination, err);
    if (ok) {
        run->verdict.name = stack_name(reader);
        run->verdict.unit = stack_first_layer(reader)->unit;
        ok = solve_all(run, err) && commit_outputs(run, err);
    }
    if (ok && request->insert_path && !run->intake.has_met_insert)
        report_warning(destination->reporter,
                       "%s: it has nothing solid at the part's heights, so it casts no shadow",
                       stack_name(run->intake.inserts.reader));
    if (ok) {
        stack_warn_of_lost_textures(reader, destination->reporter);
        verdict_tell(&run->verdict, &run->setup, destination->reporter);
    }
    free(run->verdict.slices);
    page_free(&run->page);
    output_free(run->histogram);
    output_free(run->report);
    stack_writer_free(run->dose_writer);
    stack_writer_free(run->frame_writer);
    intake_free(&run->intake);
    cal_setup_free(&run->setup);
    stack_reader_free(reader);
    free(run);
    return ok;
}
