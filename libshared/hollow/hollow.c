#include "hollow/hollow.h"

#include "check/tape.h"
#include "hollow/census.h"
#include "hollow/drains.h"
#include "morph/operation.h"
#include "morph/overlap.h"
#include "raster/combine.h"
#include "stack/layering.h"

struct hollowing {
    struct stack_reader *reader;
    const struct reporter *reporter;
    struct stack_header header; /* of the result */
    struct grid grid;
    double wall;
    double diameter; /* 0 for no holes */
    struct tape cores;
    struct components cavities;
    struct drains drains;
    struct census before;
    struct census after;
    struct page page;
    struct runs filled;
    struct runs core;
    struct runs chosen;
    struct runs holes;
};

bool hollow_parse_place(const char *text, void *request, struct error *err)
{
    struct hollow_request *hollow = request;
    if (hollow->place_count == HOLLOW_MOST_PLACES)
        return FAIL(err, "there may be no more than %d", HOLLOW_MOST_PLACES);
    return length_parse_list(text, hollow->places[hollow->place_count++], 2)
           || FAIL(err, "'%s' is not an x and a y, such as 10,-2.5", text);
}

/* The erosion is the costly part, so it is done once and put aside for the later passes. */
static bool find_cores(struct hollowing *job, struct error *err)
{
    struct flow *flow = NULL;
    bool ok = flow_from_stack(&flow, job->reader, err)
              && flow_apply(&flow, OPERATION_ERODE, job->wall, true, err);
    bool is_end = false;
    while (ok && (ok = flow->next(flow, &job->page, &is_end, err)) && !is_end) {
        ok = tape_add(&job->cores, &job->page.runs, err)
             && (components_add(&job->cavities, &job->page.runs) || FAIL_MEMORY(err));
        report_progress(job->reporter, job->page.number, flow->most_pages);
    }
    flow_free(flow);
    return ok;
}

/* Leaves the page's part of the chosen cavities in job->chosen. */
static bool replay(struct hollowing *job, int page, struct error *err)
{
    return tape_read(&job->cores, page, &job->core, err)
           && (components_replay(&job->cavities, page, &job->core, &job->chosen)
               || FAIL_MEMORY(err));
}

static bool read_again(struct hollowing *job, int page, struct error *err)
{
    bool is_end = false;
    return (page > 0 || stack_rewind(job->reader, err))
           && stack_read(job->reader, &job->page, &is_end, err)
           && (!is_end || FAIL(err, "it changed while it was being read"));
}

static bool replay_with_part(struct hollowing *job, int page, struct error *err)
{
    return read_again(job, page, err) && replay(job, page, err);
}

static bool survey_part(struct hollowing *job, struct error *err)
{
    bool ok = true;
    for (int page = 0; ok && page < job->cavities.page_count; page++)
        ok = read_again(job, page, err)
             && (census_add(&job->before, &job->page.runs) || FAIL_MEMORY(err));
    census_finish(&job->before);
    return ok;
}

/* A cavity that is smaller than its own two holes would save no resin. */
static size_t choose_cavities(struct hollowing *job)
{
    double voxel = job->grid.dx * job->grid.dy * stack_first_layer(job->reader)->dz;
    double least_volume = 2 * job->wall * M_PI * job->diameter * job->diameter / 4;
    size_t count = 0;
    for (size_t i = 0; i < job->cavities.count; i++) {
        struct component *cavity = &job->cavities.items[i];
        cavity->is_chosen = components_is_whole(&job->cavities, i)
                            && (double)cavity->voxels * voxel >= least_volume;
        count += cavity->is_chosen;
    }
    return count;
}

static bool add_placed_drains(struct hollowing *job, const struct hollow_request *request,
                              struct error *err)
{
    enum unit unit = stack_first_layer(job->reader)->unit;
    for (int i = 0; i < request->place_count; i++) {
        double x = length_in(request->places[i][0], unit);
        double y = length_in(request->places[i][1], unit);
        double column = floor((x - job->grid.x0) / job->grid.dx);
        double row = floor((job->grid.y0 - y) / job->grid.dy);
        if (column < 0 || column >= job->grid.width || row < 0 || row >= job->grid.height)
            return FAIL(err, "the drain at %g, %g is beside the part", x, y);
        struct drain drain = { .kind = DRAIN_PLACED, .column = (int)column, .row = (int)row };
        if (!drains_add(&job->drains, &drain))
            return FAIL_MEMORY(err);
    }
    return true;
}

static bool keep_drained_cavities(struct hollowing *job, struct error *err)
{
    for (size_t i = 0; i < job->cavities.count; i++)
        job->cavities.items[i].is_chosen = false;
    for (size_t i = 0; i < job->drains.count; i++) {
        const struct drain *drain = &job->drains.items[i];
        if (!drain->cavity)
            return FAIL(err, "there is no cavity above the drain at %g, %g",
                        grid_x(&job->grid, drain->column), grid_y(&job->grid, drain->row));
        job->cavities.items[drain->cavity - job->cavities.items].is_chosen = true;
    }
    return true;
}

static bool plan_drains(struct hollowing *job, const struct hollow_request *request,
                        struct error *err)
{
    int page_count = job->cavities.page_count;

    /* A hole is narrower than the part if the cavity has room for it less a wall. */
    const struct disc room = { fmax(job->diameter / 2 - job->wall, 0), job->grid.dx, job->grid.dy };
    bool ok = add_placed_drains(job, request, err);
    for (int page = 0; ok && request->place_count == 0 && page < page_count; page++)
        ok = replay(job, page, err)
             && (drains_add_automatic(&job->drains, &job->cavities, page) || FAIL_MEMORY(err));
    for (int page = 0; ok && page < page_count; page++) {
        /* A void that the part came with is no way out, so a hole goes on through it. */
        ok = replay_with_part(job, page, err)
             && ((census_fill(&job->before, page, &job->page.runs, &job->filled)
                  && drains_note_room(&job->drains, page, &job->core, &room, &job->cavities))
                 || FAIL_MEMORY(err));
        if (ok)
            drains_measure(&job->drains, page, &job->filled, &job->cavities);
    }
    return ok && keep_drained_cavities(job, err);
}

static bool carve_page(struct hollowing *job, int index)
{
    struct page *page = &job->page;
    struct disc disc = { job->diameter / 2, job->grid.dx, job->grid.dy };
    if (page->layer.kind == KIND_LDNI)
        page->layer.kind = KIND_MASK;
    paths_clear(&page->paths); /* they would still fill the hollow */
    return drains_draw(&job->drains, index, &disc, job->grid.width, job->grid.height, &job->holes)
           && runs_combine(&page->runs, &job->chosen, COMBINE_SUB, &job->core)
           && runs_combine(&job->core, &job->holes, COMBINE_SUB, &page->runs)
           && census_add(&job->after, &page->runs);
}

static bool write_hollow_part(struct hollowing *job, const struct destination *destination,
                              struct error *err)
{
    struct stack_writer *writer = NULL;
    bool ok = stack_create(&writer, destination, &job->header, err);
    for (int page = 0; ok && page < job->cavities.page_count; page++)
        ok = replay_with_part(job, page, err) && (carve_page(job, page) || FAIL_MEMORY(err))
             && stack_write(writer, &job->page, err);
    ok = ok && stack_commit(writer, err);
    stack_writer_free(writer);
    return ok;
}

static void warn_of_faults(struct hollowing *job)
{
    const char *name = stack_name(job->reader);
    const struct drain *wide = drains_find_too_wide(&job->drains, &job->cavities);
    if (wide)
        report_warning(job->reporter,
                       "%s: the hole at %g, %g is wider than the part there, and cuts through its "
                       "sides; give a smaller --drain",
                       name, grid_x(&job->grid, wide->column), grid_y(&job->grid, wide->row));
    census_finish(&job->after);
    if (job->diameter > 0 && job->after.sealed_count > 0)
        report_warning(job->reporter,
                       "%s: no hole reaches %zu of the part's own cavities; see morph cavities",
                       name, job->after.sealed_count);
    if (job->after.piece_count > job->before.piece_count)
        report_warning(job->reporter,
                       "%s: hollowing leaves %zu pieces where there were %zu; see morph loose, "
                       "and thicken the wall or fill the part's own cavities first",
                       name, job->after.piece_count, job->before.piece_count);
}

static bool run(struct hollowing *job, const struct hollow_request *request,
                const struct destination *destination, struct error *err)
{
    const struct layer *first = stack_first_layer(job->reader);
    double pitch = layer_coarsest_pitch(first);
    if (radius_in_steps(job->wall, pitch) == 0)
        return FAIL(err, "a wall of %g is thinner than a voxel (%g %s)", job->wall, pitch,
                    unit_name(first->unit));
    bool is_slab = stack_header(job->reader)->slab_count > 1;
    if (is_slab && job->diameter > 0)
        return FAIL(err,
                    "it is a slab, and drains need the whole part; join the slabs with stackcat");
    if (!overlap_spend(job->reader, radius_in_steps(job->wall, first->dz), &job->header, err)
        || !stack_allow_rewind(job->reader, err) || !find_cores(job, err) || !survey_part(job, err))
        return false;
    size_t cavity_count = choose_cavities(job);
    if ((job->diameter > 0 && !plan_drains(job, request, err))
        || !write_hollow_part(job, destination, err))
        return false;
    if (job->cavities.count == 0)
        report_warning(job->reporter,
                       "%s: the part is too thin to hollow with this wall, and stays solid",
                       stack_name(job->reader));
    else if (cavity_count == 0 && job->drains.count == 0)
        report_warning(job->reporter,
                       "%s: the holes would be larger than the hollow, so the part stays solid; "
                       "give a smaller --drain",
                       stack_name(job->reader));
    else if (job->diameter == 0)
        report_warning(job->reporter,
                       "%s: the hollow is sealed and will trap resin; --drain D adds holes",
                       stack_name(job->reader));
    if (!is_slab)
        warn_of_faults(job);
    return true;
}

bool hollow_stack(struct stack_reader *reader, const struct hollow_request *request,
                  const struct destination *destination, struct error *err)
{
    const struct layer *first = stack_first_layer(reader);
    struct hollowing job = {
        .reader = reader,
        .reporter = destination->reporter,
        .header = *stack_header(reader),
        .grid = first->grid,
        .wall = length_in(request->wall, first->unit),
        .diameter = length_in(request->drain_diameter, first->unit),
    };
    bool ok = run(&job, request, destination, err);
    if (!ok && !err->is_misuse)
        error_name_file(err, stack_name(reader));
    tape_free(&job.cores);
    components_free(&job.cavities);
    drains_free(&job.drains);
    census_free(&job.before);
    census_free(&job.after);
    page_free(&job.page);
    runs_free(&job.filled);
    runs_free(&job.core);
    runs_free(&job.chosen);
    runs_free(&job.holes);
    return ok;
}
