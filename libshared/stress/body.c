#include "stress/body.h"

#include <limits.h>
#include <stdlib.h>

#include "base/array.h"
#include "morph/flow.h"
#include "stack/layering.h"

static void find_corners(struct body *body)
{
    struct index_box *box = &body->corners;
    *box = (struct index_box){ { INT_MAX, INT_MAX, INT_MAX }, { -1, -1, -1 } };
    for (int page = 0; page < body->page_count; page++) {
        struct extent extent;
        if (runs_extent(&body->pages[page].runs, &extent))
            *box = (struct index_box){ { MIN(box->low[0], extent.left),
                                         MIN(box->low[1], extent.top), MIN(box->low[2], page) },
                                       { MAX(box->high[0], extent.right),
                                         MAX(box->high[1], extent.bottom), page + 1 } };
    }
}

/* The page is copied, so that each keeps only the memory that it needs. */
static bool keep_page(struct body *body, const struct page *page, struct error *err)
{
    if (!ARRAY_RESERVE(body->pages, body->page_capacity, body->page_count + 1))
        return FAIL_MEMORY(err);
    struct page *kept = &body->pages[body->page_count++];
    *kept = (struct page){ 0 };
    return page_derive(kept, &page->layer, page, err)
           && (runs_copy(&page->runs, &kept->runs) || FAIL_MEMORY(err));
}

bool body_read(struct body *body, struct stack_reader *reader, struct error *err)
{
    if (!stack_require_whole(reader, err))
        return false;
    struct flow *flow = NULL;
    struct page page = { 0 };
    bool is_end = false;
    bool ok = flow_from_stack(&flow, reader, err);
    while (ok && (ok = flow->next(flow, &page, &is_end, err)) && !is_end)
        ok = keep_page(body, &page, err);
    page_free(&page);
    flow_free(flow);
    body->first = *stack_first_layer(reader);
    if (ok)
        find_corners(body);
    return ok && (body->corners.high[2] > 0 || FAIL(err, "has nothing solid"));
}

void body_free(struct body *body)
{
    for (int page = 0; page < body->page_count; page++)
        page_free(&body->pages[page]);
    free(body->pages);
}

void body_position(const struct body *body, const double index[3], double position[3])
{
    position[0] = grid_x(&body->first.grid, index[0] - 0.5);
    position[1] = grid_y(&body->first.grid, index[1] - 0.5);
    position[2] = body->first.z + (index[2] - 0.5) * body->first.dz;
}

/* Each side of a box goes to the nearest plane of corners, so a box with no thickness takes one. */
struct index_box body_select(const struct body *body, const struct condition *condition)
{
    struct index_box box = body->corners;
    if (condition->face != NO_FACE) {
        int axis = condition->face / 2;
        bool is_high = (condition->face % 2 == 1) != (axis == 1); /* rows run against y */
        box.low[axis] = box.high[axis] = is_high ? box.high[axis] : box.low[axis];
        return box;
    }
    const double pitches[3] = { body->first.grid.dx, -body->first.grid.dy, body->first.dz };
    double origin[3];
    body_position(body, (double[3]){ 0 }, origin);
    for (int axis = 0; axis < 3; axis++) {
        double one =
            (length_in(condition->box[axis], body->first.unit) - origin[axis]) / pitches[axis];
        double other =
            (length_in(condition->box[3 + axis], body->first.unit) - origin[axis]) / pitches[axis];
        box.low[axis] = (int)CLAMP(ceil(fmin(one, other) - 0.5 - GRID_TOLERANCE),
                                   body->corners.low[axis], body->corners.high[axis] + 1);
        box.high[axis] = (int)CLAMP(floor(fmax(one, other) + 0.5 + GRID_TOLERANCE),
                                    body->corners.low[axis] - 1, body->corners.high[axis]);
    }
    return box;
}

static void visit_corners(const struct index_box *box, struct touch *touch,
                          void (*visit)(void *context, const struct touch *touch), void *context)
{
    for (int corner = 0; corner < 8; corner++) {
        bool is_inside = true;
        for (int axis = 0; axis < 3; axis++) {
            int at = touch->corner[axis] = touch->voxel[axis] + (corner >> axis & 1);
            is_inside &= at >= box->low[axis] && at <= box->high[axis];
        }
        if (is_inside)
            visit(context, touch);
    }
}

void body_visit(const struct body *body, const struct index_box *box,
                void (*visit)(void *context, const struct touch *touch), void *context)
{
    for (int page = MAX(box->low[2] - 1, 0); page <= MIN(box->high[2], body->page_count - 1);
         page++) {
        for (int row = box->low[1] - 1; row <= box->high[1]; row++) {
            struct row steps = runs_row(&body->pages[page].runs, row);
            for (const uint32_t *span = steps.begin; span < steps.end; span += 2) {
                int last = MIN(step_column(span[1]) - 1, box->high[0]);
                for (int column = MAX(step_column(span[0]), box->low[0] - 1); column <= last;
                     column++) {
                    struct touch touch = { .voxel = { column, row, page }, .span = span };
                    visit_corners(box, &touch, visit, context);
                }
            }
        }
    }
}
