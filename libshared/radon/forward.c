#include <string.h>

#include "base/array.h"
#include "radon/detector.h"
#include "radon/group.h"
#include "radon/rays.h"
#include "radon/transform.h"
#include "stack/layering.h"

struct forward {
    struct sinogram detector;
    struct projector projector; /* folded where it can be */
    struct ray_plan rays;
};

static inline void load_pixel(struct projection *projection, size_t index, int lane, float value)
{
    projection->pixels.at[index].of[lane] = value;
    choose_pixel(projection->choices, index);
}

static void load_runs(const struct tiling *tiling, const struct page *page, int row, int lane,
                      struct projection *projection)
{
    struct row steps = runs_row(&page->runs, row);
    for (const uint32_t *step = steps.begin; step < steps.end; step++) {
        float value = (float)step_value(*step) / SOLID;
        for (int column = step_column(*step); value > 0 && column < step_column(step[1]); column++)
            load_pixel(projection, tiling_index(tiling, column, row), lane, value);
    }
}

/* A tile's row is chosen whole unless it is all zero. */
static void load_values(const struct tiling *tiling, const struct lane_sheets *sheets, int row,
                        struct projection *projection)
{
    static const struct lanes zeros[TILE_SIDE];
    int width = tiling->grid.width;
    for (int column = 0; column < width; column += TILE_SIDE) {
        size_t index = tiling_index(tiling, column, row);
        struct lanes *pixels = projection->pixels.at + index;
        int count = MIN(TILE_SIDE, width - column);
        lanes_from_sheets(sheets, (size_t)row * width + column, count, pixels);
        bool is_blank = memcmp(pixels, zeros, count * sizeof *pixels) == 0;
        projection->choices[index / TILE_PIXELS].rows[row % TILE_SIDE] =
            is_blank ? 0 : (uint16_t)((1U << count) - 1);
    }
}

static void clear_row(const struct tiling *tiling, int row, struct projection *projection)
{
    for (int column = 0; column < tiling->grid.width; column += TILE_SIDE)
        lanes_clear(projection->pixels.at + tiling_index(tiling, column, row), TILE_SIDE);
}

/* Row by row, so that the lanes of a pixel are set while it is in the cache. */
static void load_slices(const struct tiling *tiling, const struct page_group *group,
                        struct projection *projection)
{
    struct lane_sheets sheets = sheets_of(group->sources, group->count);
    bool has_runs = kind_has_runs(group->sources[0].layer.kind);
    memset(projection->choices, 0, tiling_count(tiling) * sizeof *projection->choices);
    for (int row = 0; row < tiling->grid.height; row++) {
        if (has_runs) {
            clear_row(tiling, row, projection);
            for (int lane = 0; lane < group->count; lane++)
                load_runs(tiling, &group->sources[lane], row, lane, projection);
        } else {
            load_values(tiling, &sheets, row, projection);
        }
    }
}

static bool project_group(const void *context, struct page_group *group, struct group_space *space,
                          struct error *err)
{
    const struct forward *forward = context;
    const struct projector *projector = &forward->projector;
    struct projection *projection = &space->projection;
    int rows = projector->beam.detector.angles;
    int columns = forward->detector.columns;
    load_slices(&projector->tiling, group, projection);
    lanes_clear(projection->bins.at, projector_bin_count(projector));
    project_rays(&forward->rays, projection);
    for (int lane = 0; lane < group->count; lane++) {
        if (!sinogram_start_page(&forward->detector, &group->sources[lane], &group->results[lane],
                                 err))
            return false;
    }
    struct lane_sheets results = sheets_of(group->results, group->count);
    for (int row = 0; row < rows; row++)
        lanes_to_sheets(projection->bins.at + projector_row(projector, row), columns, &results,
                        (size_t)row * columns);
    for (int lane = 0; lane < group->count; lane++)
        detector_unfold(&forward->detector, rows, group->results[lane].values);
    return true;
}

static bool plan(struct forward *forward, const struct stack_reader *reader,
                 const struct forward_request *request, const struct reporter *reporter,
                 struct error *err)
{
    const struct layer *first = stack_first_layer(reader);
    const struct box *bounds = &stack_header(reader)->bounds;
    if (first->kind == KIND_SINOGRAM)
        return FAIL(err, "is a sinogram already; --back makes slices of it");
    if (stack_is_carved(reader))
        return FAIL(err, "is carved, and slices on one grid are needed");
    double vial = request->vial.is_given ? length_in(request->vial, first->unit)
                                         : detector_usual_vial(&first->grid);
    double width = fmax(box_size(bounds, 0), box_size(bounds, 1));
    double du = fmax(first->grid.dx, first->grid.dy);
    if (width > vial + du)
        report_warning(reporter, "%s: it is %g wide, so a vial of %g leaves out some of its rays",
                       stack_name(reader), width, vial);
    if (!detector_create(bounds, vial, du, request->angles, request->span, &forward->detector, err))
        return false;
    struct beam beam = { .detector = detector_folded(&forward->detector) };
    return projector_create(&forward->projector, &beam, &first->grid, err)
           && ray_plan_create(&forward->rays, &forward->projector, err);
}

bool radon_forward(const char *path, const struct forward_request *request,
                   const struct destination *destination, struct error *err)
{
    struct stack_reader *reader = NULL;
    struct forward forward = { 0 };
    const struct group_map map = { .context = &forward,
                                   .projector = &forward.projector,
                                   .convert = project_group };
    bool ok = stack_open(&reader, path, err) && stack_refuse_hybrid(reader, err);
    if (ok && !plan(&forward, reader, request, destination->reporter, err)) {
        error_name_file(err, stack_name(reader));
        ok = false;
    }
    ok = ok && map_groups(reader, &map, destination, err);
    ray_plan_free(&forward.rays);
    projector_free(&forward.projector);
    stack_reader_free(reader);
    return ok;
}
