#include "morph/operation.h"

#include "morph/ball.h"
#include "morph/brush.h"
#include "morph/masks.h"

bool flow_apply(struct flow **flow, enum operation operation, double radius, bool is_ball,
                struct error *err)
{
    const struct layer *first = &(*flow)->first;
    int reach = is_ball ? radius_in_steps(radius, first->dz) : 0;
    struct ball_step erosion = {
        .erodes = true, .radius = radius, .reach = reach, .grid = first->grid
    };
    struct ball_step dilation = { .radius = radius, .reach = reach, .grid = first->grid };
    if (operation == OPERATION_ERODE)
        return flow_ball(flow, &erosion, err);
    if (operation == OPERATION_OPEN)
        return flow_ball(flow, &erosion, err) && flow_ball(flow, &dilation, err);

    /* A closing needs the whole dilation too, or it would eat into the part at the page's edge. */
    dilation.added_layers = reach;
    erosion.added_layers = -reach;
    if (2 * reach >= STACK_MOST_PAGES)
        return FAIL(err, "the radius %g is too large: it needs over %d layers", radius,
                    STACK_MOST_PAGES);
    return grid_dilated(&first->grid, radius, &dilation.grid, err)
           && flow_ball(flow, &dilation, err)
           && (operation == OPERATION_DILATE || flow_ball(flow, &erosion, err));
}
