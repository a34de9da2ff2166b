#include "morph/reshape.h"

#include "base/array.h"
#include "base/number.h"
#include "morph/disc.h"
#include "morph/masks.h"
#include "morph/overlap.h"
#include "stack/layering.h"
#include "stack/map.h"

struct flat_request {
    enum operation operation;
    double radius;
};

static bool reshape_page(const void *context, struct page *source, struct page *result,
                         void *workspace, struct error *err)
{
    const struct flat_request *request = context;
    enum operation operation = request->operation;
    struct grid grid = source->layer.grid;
    struct disc disc = { request->radius, grid.dx, grid.dy };
    bool dilates_first = operation == OPERATION_DILATE || operation == OPERATION_CLOSE;
    struct grid padded = grid;
    if (!page_make_mask(source, err)
        || (dilates_first && !grid_dilated(&grid, request->radius, &padded, err))
        || !page_regrid(source, &padded, err) || !page_derive(result, &source->layer, source, err))
        return false;
    bool ok =
        (dilates_first ? disc_dilate : disc_erode)(&source->runs, &disc, workspace, &result->runs);
    if (ok && operation == OPERATION_OPEN)
        ok = disc_dilate(&result->runs, &disc, workspace, &result->runs);
    if (ok && operation == OPERATION_CLOSE)
        ok = disc_erode(&result->runs, &disc, workspace, &result->runs);
    return (ok || FAIL_MEMORY(err))
           && (operation != OPERATION_CLOSE || page_regrid(result, &grid, err));
}

static void free_workspace(void *workspace)
{
    disc_workspace_free(workspace);
}

static bool reshape_by_ball(struct stack_reader *reader, enum operation operation, double radius,
                            struct stack_header header, const struct destination *destination,
                            struct error *err)
{
    struct flow *flow = NULL;
    struct stack_writer *writer = NULL;
    struct page page = { 0 };
    bool ok =
        flow_from_stack(&flow, reader, err) && flow_apply(&flow, operation, radius, true, err);
    if (ok) {
        header.most_pages = MIN(flow->most_pages, STACK_MOST_PAGES);
        ok = stack_create(&writer, destination, &header, err);
    }
    for (bool is_end = false; ok && !is_end;) {
        ok = flow->next(flow, &page, &is_end, err)
             && (is_end ? stack_commit(writer, err) : stack_write(writer, &page, err));
    }
    if (!ok && !err->is_misuse)
        error_name_file(err, stack_name(reader));
    page_free(&page);
    stack_writer_free(writer);
    flow_free(flow);
    return ok;
}

/* By whole voxels, so that the part keeps its place on a panel and its first layer on the plate. */
static void dilate_bounds(const struct layer *layer, double radius, int axis_count,
                          struct box *bounds)
{
    const double pitch[3] = { layer->grid.dx, layer->grid.dy, layer->dz };
    for (int axis = 0; axis < axis_count; axis++) {
        double growth = radius_in_steps(radius, pitch[axis]) * pitch[axis];
        bounds->low[axis] = number_tidy(bounds->low[axis] - growth);
        bounds->high[axis] = number_tidy(bounds->high[axis] + growth);
    }
}

/* The layers that a dilation adds must be some slab's own. */
static void extend_end_slabs(double growth, struct stack_header *header)
{
    if (header->slab == 1)
        header->own[0] = number_tidy(header->own[0] - growth);
    if (header->slab > 0 && header->slab == header->slab_count)
        header->own[1] = number_tidy(header->own[1] + growth);
}

static void warn_if_idle(const struct stack_reader *reader, double radius, bool is_ball,
                         const struct reporter *reporter)
{
    const struct layer *first = stack_first_layer(reader);
    double pitch = fmin(fmin(first->grid.dx, first->grid.dy), is_ball ? first->dz : INFINITY);
    if (radius > 0 && radius_in_steps(radius, pitch) == 0)
        report_warning(reporter,
                       "%s: the radius %g is less than a pixel (%g %s), so nothing changes",
                       stack_name(reader), radius, pitch, unit_name(first->unit));
}

bool reshape_stack(struct stack_reader *reader, enum operation operation, struct length radius,
                   bool is_ball, const struct destination *destination, struct error *err)
{
    const struct layer *first = stack_first_layer(reader);
    struct flat_request request = { operation, length_in(radius, first->unit) };
    struct stack_header header = *stack_header(reader);
    int passes = operation == OPERATION_OPEN || operation == OPERATION_CLOSE ? 2 : 1;
    int reach = is_ball ? radius_in_steps(request.radius, first->dz) : 0;
    if (!stack_require_solid(reader, false, err)
        || !overlap_spend(reader, passes * reach, &header, err))
        return false;
    warn_if_idle(reader, request.radius, is_ball, destination->reporter);
    if (operation == OPERATION_DILATE) {
        dilate_bounds(first, request.radius, is_ball ? 3 : 2, &header.bounds);
        extend_end_slabs(reach * first->dz, &header);
    }
    if (is_ball)
        return reshape_by_ball(reader, operation, request.radius, header, destination, err);
    const struct page_map map = { &request, reshape_page, sizeof(struct disc_workspace),
                                  free_workspace, 0 };
    return stack_map(reader, &map, &header, destination, err);
}
