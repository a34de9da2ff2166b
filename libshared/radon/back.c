#include <string.h>

#include "base/array.h"
#include "radon/detector.h"
#include "radon/group.h"
#include "radon/transform.h"

struct back {
    struct sinogram detector;
    struct projector projector; /* folded where it can be */
    struct ramp_filter ramp;    /* without a response if there is no filter */
};

/* It overwrites the pages. */
static void load_rays(const struct back *back, struct page_group *group, struct group_space *space)
{
    int rows = back->projector.beam.detector.angles;
    int columns = back->detector.columns;
    struct lane_sheets sheets = sheets_of(group->sources, group->count);
    for (int row = 0; row < rows; row++) {
        size_t first = (size_t)row * columns;
        for (int lane = 0; lane < group->count; lane++) {
            detector_fold_row(&back->detector, rows, sheets.of[lane] + first);
            if (back->ramp.response)
                ramp_filter_apply(&back->ramp, &space->ramp, sheets.of[lane] + first, 1);
        }
        lanes_from_sheets(&sheets, first, columns,
                          space->projection.bins.at + projector_row(&back->projector, row));
    }
}

static void unload_slices(const struct tiling *tiling, const struct projection *projection,
                          struct page_group *group)
{
    struct lane_sheets sheets = sheets_of(group->results, group->count);
    int width = tiling->grid.width;
    for (int row = 0; row < tiling->grid.height; row++) {
        for (int column = 0; column < width; column += TILE_SIDE)
            lanes_to_sheets(projection->pixels.at + tiling_index(tiling, column, row),
                            MIN(TILE_SIDE, width - column), &sheets, (size_t)row * width + column);
    }
}

/* A filtered value means something only where every angle has a ray. */
static void choose_pixels(const struct back *back, struct projection *projection)
{
    const struct tiling *tiling = &back->projector.tiling;
    const struct sinogram *detector = &back->detector;
    double radius = fmin(-detector->u0, detector->u0 + detector->columns * detector->du);
    for (int row = 0; row < tiling->grid.height; row++) {
        double y = grid_y(&tiling->grid, row) - detector->axis[1];
        for (int column = 0; column < tiling->grid.width; column++) {
            double x = grid_x(&tiling->grid, column) - detector->axis[0];
            if (!back->ramp.response || x * x + y * y <= radius * fabs(radius))
                choose_pixel(projection->choices, tiling_index(tiling, column, row));
        }
    }
}

static bool project_group(const void *context, struct page_group *group, struct group_space *space,
                          struct error *err)
{
    const struct back *back = context;
    const struct tiling *tiling = &back->projector.tiling;
    bool ok = !back->ramp.response || ramp_buffer_prepare(&space->ramp, &back->ramp, err);
    for (int lane = 0; ok && lane < group->count; lane++) {
        struct layer layer = group->sources[lane].layer;
        layer.kind = KIND_FIELD;
        layer.grid = tiling->grid;
        ok = sinogram_check_page(&back->detector, &group->sources[lane], err)
             && page_reset(&group->results[lane], &layer, err)
             && sinogram_pass_on_keys(&group->sources[lane], &group->results[lane], err);
    }
    if (!ok)
        return false;
    load_rays(back, group, space);
    if (!space->has_chosen)
        choose_pixels(back, &space->projection);
    space->has_chosen = true;
    project_back(&back->projector, &space->projection);
    unload_slices(tiling, &space->projection, group);
    return true;
}

static bool grid_like(const char *path, enum unit unit, struct grid *grid, struct error *err)
{
    struct stack_reader *reader = NULL;
    bool ok = stack_open(&reader, path, err);
    if (ok) {
        const struct layer *first = stack_first_layer(reader);
        *grid = first->grid;
        if (first->kind == KIND_SINOGRAM || stack_is_carved(reader))
            ok = FAIL_IN(err, stack_name(reader), "has no one grid of slices to give");
        else if (first->unit != unit)
            ok = FAIL_IN(err, stack_name(reader), "is in %s, and the sinogram is in %s",
                         unit_name(first->unit), unit_name(unit));
    }
    stack_reader_free(reader);
    return ok;
}

/* The grid that the sinogram was made from, or else the square around its columns. */
static bool own_grid(const struct sinogram *detector, const struct layer *layer, struct grid *grid,
                     struct error *err)
{
    *grid = layer->grid;
    grid->width = detector->slice_size[0];
    grid->height = detector->slice_size[1];
    if (grid->width > 0)
        return true;
    double half = detector->columns * detector->du / 2;
    *grid = (struct grid){ .x0 = detector->axis[0] - half,
                           .y0 = detector->axis[1] + half,
                           .dx = detector->du,
                           .dy = detector->du,
                           .width = detector->columns,
                           .height = detector->columns };
    return grid_check_size(grid->width, grid->height, err);
}

static bool plan(struct back *back, const struct page *first, const struct back_request *request,
                 struct error *err)
{
    struct sinogram *detector = &back->detector;
    struct grid grid;
    if (!sinogram_from_page(first, detector, err))
        return false;
    if (request->filters && !sinogram_spans(detector, 180) && !sinogram_spans(detector, 360))
        return FAIL(err, "its angles span %g degrees, and the filter needs 180 or 360",
                    fabs(detector->dangle) * detector->angles);
    const struct beam beam = { .detector = detector_folded(detector) };
    return (request->like_path ? grid_like(request->like_path, first->layer.unit, &grid, err)
                               : own_grid(detector, &first->layer, &grid, err))
           && projector_create(&back->projector, &beam, &grid, err)
           && (!request->filters
               || ramp_filter_create(&back->ramp, detector->columns, detector->du, request->cutoff,
                                     err));
}

bool radon_back(const char *path, const struct back_request *request,
                const struct destination *destination, struct error *err)
{
    struct stack_reader *reader = NULL;
    struct page first = { 0 };
    struct back back = { 0 };
    const struct group_map map = {
        .context = &back, .projector = &back.projector, .first = &first, .convert = project_group
    };
    bool is_end = false;
    bool ok = stack_open(&reader, path, err) && stack_read_packed(reader, &first, &is_end, err);
    if (ok && !plan(&back, &first, request, err)) {
        error_name_file(err, stack_name(reader));
        ok = false;
    }
    ok = ok && map_groups(reader, &map, destination, err);
    if (ok && back.detector.optics[0] && strcmp(back.detector.optics, "ideal") != 0)
        report_warning(
            destination->reporter,
            "%s: it was optimised for %s, but these rays are ideal; expose gives its dose",
            stack_name(reader), back.detector.optics);
    ramp_filter_free(&back.ramp);
    projector_free(&back.projector);
    page_free(&first);
    stack_reader_free(reader);
    return ok;
}
