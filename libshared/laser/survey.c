#include "laser/survey.h"

#include "base/array.h"
#include "laser/format.h"
#include "laser/reach.h"
#include "stack/layering.h"
#include "stack/packing.h"

struct survey {
    struct laser_job *job;
    const struct stack_header *header;
    struct doubts *doubts;
    struct page page;
    struct paths placed;
    struct sweeps sweeps;
    bool owes_recoat; /* a page with nothing to print hands its recoat on */
    long piece_count;
    int label_count;
};

static double to_nanometre(double mm)
{
    return round(mm * 1e6) / 1e6;
}

static bool find_height(struct survey *survey, struct laser_step *step, struct error *err)
{
    const struct laser_job *job = survey->job;
    const struct layer *layer = &survey->page.layer;
    double before = job->step_count > 0 ? job->steps[job->step_count - 1].z : 0;
    step->depth = to_nanometre(layer->dz * job->mm);
    step->z = to_nanometre((layer->z + layer->dz / 2) * job->mm + job->shift[2]);
    double noise = GRID_TOLERANCE * step->depth + 2e-6;
    if (step->z <= noise)
        return FAIL(err, "it lies below the bottom of the stack's bounds, in the plate");
    if (step->z < before - noise)
        return FAIL(err,
                    "its top is at z = %g mm, after a page at %g, and a vat cannot go back down; "
                    "carve with beamcarve",
                    step->z, before);
    if (step->z <= before + noise)
        step->z = before;
    if (step->z - step->depth > before + 10 * noise && survey->doubts->floating_page == 0)
        survey->doubts->floating_page = step->page;
    return true;
}

static bool check_mask(struct survey *survey, bool *has_mask, struct error *err)
{
    const struct laser_job *job = survey->job;
    const struct machine *machine = job->machine;
    struct page *page = &survey->page;
    struct placement placement;
    if (machine->process != PROCESS_HYBRID)
        return FAIL(err,
                    "it has a projector's mask, and %s has no projector; give a hybrid --machine, "
                    "or hatch without --fill mask",
                    machine->profile.name);
    if (!job->is_folder)
        return FAIL_MISUSE(err, "it has a projector's mask, so the job is a folder; give -o DIR/");
    if (!kind_has_runs(page->layer.kind))
        return FAIL(err, "it is a %s, not a mask", page_kind_names[page->layer.kind]);
    if (machine->mask.elephant_foot > 0)
        return FAIL_IN(err, machine->profile.name,
                       "an elephant_foot would part the mask from the laser's contours; make it 0");
    if (!job_place_mask(job, survey->header, &page->layer, &placement, err)
        || !page_unpack(page, err))
        return false;
    *has_mask = runs_step_count(&page->runs) > 0;

    /* The height is checked with that of the paths. */
    return placement_check(&placement, &page->runs, 0, page->layer.unit, err);
}

static bool note_if_bare(struct survey *survey, struct error *err)
{
    struct page *page = &survey->page;
    if (survey->doubts->bare_page > 0 || !kind_has_runs(page->layer.kind))
        return true;
    for (size_t i = 0; i < page->paths.count; i++) {
        if (page->paths.items[i].role != ROLE_TEXTURE)
            return true;
    }
    if (!page_unpack(page, err))
        return false;
    if (runs_step_count(&page->runs) > 0)
        survey->doubts->bare_page = page->number;
    return true;
}

/* That of one of the step's roles at this speed, or 0. */
static int label_at_speed(const struct laser_job *job, const struct laser_step *step, double speed)
{
    for (int role = 0; role < ROLE_COUNT; role++) {
        if (step->labels[role] > 0 && job->beams.items[step->beam].speeds[role] == speed)
            return step->labels[role];
    }
    return 0;
}

static int label_for(struct survey *survey, const struct laser_step *step, enum path_role role)
{
    const struct laser_job *job = survey->job;
    double speed = job->beams.items[step->beam].speeds[role];
    int label = label_at_speed(job, step, speed);
    for (int i = step->scanned_before; i >= 0 && label == 0; i = job->steps[i].scanned_before) {
        if (job->steps[i].beam == step->beam && job->steps[i].depth == step->depth)
            label = label_at_speed(job, &job->steps[i], speed);
    }
    return label > 0 ? label : ++survey->label_count;
}

static bool measure_paths(struct survey *survey, struct laser_step *step, struct error *err)
{
    struct laser_job *job = survey->job;
    const struct laser_format *format = job->format;
    const struct laser_printer *printer = &job->machine->laser;
    const struct paths *placed = &survey->placed;
    int levels = format->power_levels ? format->power_levels(printer) : 0;
    if (!beams_level(&job->beams, step->beam, step->depth, levels, &step->level, err)
        || !job_place_paths(job, step, &survey->page, &survey->placed, err))
        return false;
    for (size_t i = 0; i < placed->point_count; i++)
        box_include(&step->extent, (double[]){ placed->points[i][0], placed->points[i][1], 0 });
    box_unite(&job->extent, &step->extent);
    for (const struct path *path = placed->items; path < placed->items + placed->count; path++) {
        if (step->labels[path->role] == 0)
            step->labels[path->role] = label_for(survey, step, path->role);
    }

    step->piece_count = 1;
    if (format->highest_code > 0) {
        survey->sweeps.has_place &= !job->is_folder;
        if (!sweeps_plan(&survey->sweeps, placed, &job->beams.items[step->beam], printer, err))
            return false;
        step->piece_count += (survey->sweeps.sample_count - 1) / PIECE_MOST_SAMPLES;
    }
    job->last_scanned = (int)job->step_count;
    if (job->first_scanned < 0)
        job->first_scanned = job->last_scanned;
    return true;
}

static bool add_step(struct survey *survey, struct laser_step step, struct error *err)
{
    struct laser_job *job = survey->job;
    step.number = (int)job->step_count + 1;
    step.page = survey->page.number;
    step.recoats = survey->owes_recoat;
    step.extent = box_empty();
    step.scanned_before = job->last_scanned;
    step.first_piece = survey->piece_count;
    if (!find_height(survey, &step, err)
        || (step.path_count > 0 && !measure_paths(survey, &step, err)))
        return false;
    if (!ARRAY_RESERVE(job->steps, job->step_capacity, job->step_count + 1))
        return FAIL_MEMORY(err);
    job->steps[job->step_count++] = step;
    job->thinnest = fmin(job->thinnest, step.depth);
    survey->piece_count += step.piece_count;
    survey->owes_recoat = false;
    return true;
}

static bool is_alike(const struct path *a, const struct path *b)
{
    return a->tool == b->tool && a->width == b->width && a->role == b->role;
}

/* The paths keep their order, so each change of beam starts a step. */
static bool add_steps(struct survey *survey, bool has_mask, struct error *err)
{
    struct laser_job *job = survey->job;
    const struct paths *paths = &survey->page.paths;
    struct laser_step step = { .has_mask = has_mask, .beam = -1 };
    for (size_t i = 0; i < paths->count; i++, step.path_count++) {
        const struct path *path = &paths->items[i];
        int beam;
        if (i > 0 && is_alike(path, path - 1))
            continue;
        if (!beams_choose(&job->beams, &survey->page, path, step.beam, &beam, err)
            || !beams_use(&job->beams, beam, path->role, err))
            return false;
        if (i > 0 && beam != step.beam) {
            if (!add_step(survey, step, err))
                return false;
            step = (struct laser_step){ .first_path = i };
        }
        step.beam = beam;
    }
    if (step.beam < 0)
        step.beam =
            job->step_count > 0 ? job->steps[job->step_count - 1].beam : beams_finest(&job->beams);
    return (step.path_count == 0 && !has_mask) || add_step(survey, step, err);
}

static bool survey_page(struct survey *survey, struct error *err)
{
    const struct page *page = &survey->page;
    bool has_mask = false;
    survey->owes_recoat |= page_recoats(page);
    bool ok =
        (!page_removes(page)
         || FAIL(err, "it takes material away (action=remove), which a vat cannot do"))
        && (page_is_hybrid(page) ? check_mask(survey, &has_mask, err) : note_if_bare(survey, err))
        && add_steps(survey, has_mask, err);
    if (!ok && !err->names_file)
        error_prefix(err, "page %d", page->number);
    return ok;
}

static bool check_file_sizes(const struct laser_job *job, struct error *err)
{
    long most = job->format->most_pieces;
    for (const struct laser_step *step = job->steps; step < job->steps + job->step_count; step++) {
        long pieces = step->piece_count + (job->is_folder ? 0 : step->first_piece);
        if (most > 0 && pieces > most)
            return FAIL(err, "needs more than the %ld frames that an %s file holds; lower --rate%s",
                        most, job->format->name, job->is_folder ? "" : ", or give -o DIR/");
    }
    return true;
}

static bool read_pages(struct survey *survey, struct stack_reader *reader, struct error *err)
{
    for (bool is_end = false; stack_read_packed(reader, &survey->page, &is_end, err);) {
        if (is_end)
            return true;
        if (!survey_page(survey, err))
            return false;
    }
    return false;
}

bool survey_stack(struct laser_job *job, struct stack_reader *reader, struct doubts *doubts,
                  struct error *err)
{
    const struct stack_header *header = stack_header(reader);
    const struct layer *first = stack_first_layer(reader);
    struct survey survey = { .job = job, .header = header, .doubts = doubts };
    job_place(job, &header->bounds, first->unit);
    job->first_scanned = job->last_scanned = -1;
    job->thinnest = first->dz * job->mm;
    job->extent = box_empty();
    bool ok = stack_require_whole(reader, err) && reach_check_bounds(job, err)
              && read_pages(&survey, reader, err)
              && (job->step_count > 0
                  || FAIL(err, "has no paths%s",
                          doubts->bare_page > 0 ? "; pass it through hatch first"
                                                : ", and nothing solid for hatch to fill"))
              && reach_check_steps(job, err) && check_file_sizes(job, err);
    if (!ok)
        error_name_file(err, stack_name(reader));
    page_free(&survey.page);
    paths_free(&survey.placed);
    sweeps_free(&survey.sweeps);
    return ok;
}
