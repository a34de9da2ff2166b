#include "laser/pieces.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/conveyor.h"
#include "codec/runpng.h"
#include "laser/format.h"
#include "stack/packing.h"

struct run {
    const struct laser_job *job;
    struct stack_reader *reader;
    struct job_sink *sink;
    const struct reporter *reporter;
    struct runpng_code png_code;

    /* Only fetches touch these. */
    struct page page;
    struct paths placed;
    struct sweeps sweeps;
    struct sweep_cursor cursor;
    size_t step_index;
    long piece_index;
};

struct item {
    struct piece piece;
    struct paths paths;
    struct sweeps sweeps;
    struct bytes encoded;

    bool has_mask;
    struct runs mask;
    struct placement placement;
    struct bytes png;
};

struct workspace {
    struct sample *samples;
    struct panel_image panel;
};

static bool refuse_change(const struct run *run, struct error *err)
{
    return FAIL_IN(err, stack_name(run->reader), "changed while it was being read");
}

static bool turn_to_page(struct run *run, const struct laser_step *step, struct error *err)
{
    while (run->page.number < step->page) {
        bool is_end = false;
        if (!stack_read_packed(run->reader, &run->page, &is_end, err))
            return false;
        if (is_end)
            return refuse_change(run, err);
    }
    return step->first_path + step->path_count <= run->page.paths.count || refuse_change(run, err);
}

static bool fetch_mask(struct run *run, struct item *item, struct error *err)
{
    if (!job_place_mask(run->job, stack_header(run->reader), &run->page.layer, &item->placement,
                        err)
        || !page_unpack(&run->page, err))
        return false;
    runs_swap(&run->page.runs, &item->mask);
    return true;
}

static bool start_step(struct run *run, struct item *item, struct error *err)
{
    const struct laser_job *job = run->job;
    const struct laser_step *step = item->piece.step;
    if (!turn_to_page(run, step, err) || (item->has_mask && !fetch_mask(run, item, err)))
        return false;
    if (job->format->highest_code == 0)
        return job_place_paths(job, step, &run->page, &item->paths, err);
    run->cursor = (struct sweep_cursor){ 0 };
    run->sweeps.has_place &= !job->is_folder;
    return job_place_paths(job, step, &run->page, &run->placed, err)
           && sweeps_plan(&run->sweeps, &run->placed, &job->beams.items[step->beam],
                          &job->machine->laser, err)
           && ((run->sweeps.sample_count + PIECE_MOST_SAMPLES - 1) / PIECE_MOST_SAMPLES
                   == step->piece_count
               || refuse_change(run, err));
}

static bool fetch(void *context, void *target, bool *is_end, struct error *err)
{
    struct run *run = context;
    struct item *item = target;
    const struct laser_job *job = run->job;
    *is_end = run->step_index == job->step_count;
    if (*is_end)
        return true;
    const struct laser_step *step = &job->steps[run->step_index];
    item->piece = (struct piece){ .step = step, .index = run->piece_index++ };
    item->has_mask = step->has_mask && item->piece.index == 0 && run->sink;
    if (piece_is_last(&item->piece)) {
        run->step_index++;
        run->piece_index = 0;
    }
    if (item->piece.index == 0 && !start_step(run, item, err))
        return false;
    return job->format->highest_code == 0 || step->path_count == 0
           || sweeps_cut(&run->sweeps, &run->cursor, PIECE_MOST_SAMPLES, &item->sweeps, err);
}

static bool encode_mask(const struct run *run, struct item *item, struct panel_image *placed,
                        struct error *err)
{
    const struct panel *panel = &run->job->machine->mask.panel;
    if (!placement_apply(&item->placement, &item->mask, placed))
        return FAIL_MEMORY(err);
    bytes_clear(&item->png);
    runpng_encode(&run->png_code, &placed->image, panel_pitch(panel, panel->is_portrait),
                  panel_pitch(panel, !panel->is_portrait), &item->png);
    return true;
}

static bool take_samples(const struct laser_job *job, struct item *item,
                         struct workspace *workspace, struct error *err)
{
    if (!workspace->samples)
        workspace->samples = array_new(PIECE_MOST_SAMPLES, sizeof *workspace->samples);
    if (!workspace->samples)
        return FAIL_MEMORY(err);
    item->piece.samples = workspace->samples;
    item->piece.sample_count = (int)item->sweeps.sample_count;
    return sweeps_sample(&item->sweeps, &job->scanner, job->format->highest_code,
                         workspace->samples, err);
}

static bool work(const void *context, void *target, void *space, struct error *err)
{
    const struct run *run = context;
    const struct laser_job *job = run->job;
    const struct laser_format *format = job->format;
    struct item *item = target;
    struct workspace *workspace = space;
    struct piece *piece = &item->piece;
    if (item->has_mask && !encode_mask(run, item, &workspace->panel, err))
        return false;
    if (piece->step->path_count == 0)
        return true;
    if (format->highest_code > 0 && !take_samples(job, item, workspace, err))
        return false;
    piece->paths = &item->paths;

    struct laser_file file = job_file_of(job, piece->step);
    bytes_clear(&item->encoded);
    if (format->begin && piece->step == file.first && piece->index == 0)
        format->begin(job, &file, &item->encoded);
    if (!format->encode(job, piece, &item->encoded, err))
        return false;
    if (piece->step == file.last && piece_is_last(piece))
        format->end(job, &file, &item->encoded);
    return true;
}

static bool deliver(void *context, void *target, struct error *err)
{
    struct run *run = context;
    const struct item *item = target;
    const struct laser_step *step = item->piece.step;
    report_progress(run->reporter, step->number, (long)run->job->step_count);
    if (!run->sink)
        return true;
    return (!item->has_mask || sink_add_mask(run->sink, step, &item->png, err))
           && (step->path_count == 0
               || sink_add_piece(run->sink, step, item->piece.index, &item->encoded, err));
}

static void free_item(void *target)
{
    struct item *item = target;
    paths_free(&item->paths);
    sweeps_free(&item->sweeps);
    bytes_free(&item->encoded);
    runs_free(&item->mask);
    bytes_free(&item->png);
}

static void free_workspace(void *space)
{
    struct workspace *workspace = space;
    free(workspace->samples);
    panel_image_free(&workspace->panel);
}

bool pieces_write(const struct laser_job *job, struct stack_reader *reader, struct job_sink *sink,
                  const struct reporter *reporter, struct error *err)
{
    struct run run = { .job = job, .reader = reader, .sink = sink, .reporter = reporter };
    const struct conveyor conveyor = {
        .context = &run,
        .item_size = sizeof(struct item),
        .workspace_size = sizeof(struct workspace),
        .fetch = fetch,
        .work = work,
        .deliver = deliver,
        .free_item = free_item,
        .free_workspace = free_workspace,
    };
    runpng_prepare(&run.png_code);
    bool ok = stack_rewind(reader, err) && conveyor_run(&conveyor, err);
    page_free(&run.page);
    paths_free(&run.placed);
    sweeps_free(&run.sweeps);
    return ok;
}
