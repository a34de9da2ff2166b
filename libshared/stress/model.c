#include "stress/model.h"

#include "base/array.h"

#define TONNES_PER_MM3 1e-9 /* for 1 g/cm³; a tonne at 1 mm/s² takes a newton */

static void fill_from_voxels(const void *context, int layer, float *fills, size_t row_size)
{
    const struct stress_model *model = context;
    const struct index_box *box = &model->body->corners;
    int side = model->request->coarsening;
    float share = 1 / (float)(side * side * side);
    int first = box->low[2] + layer * side;
    for (int page = first; page < MIN(first + side, box->high[2]); page++) {
        for (int row = box->low[1]; row < box->high[1]; row++) {
            struct row steps = runs_row(&model->body->pages[page].runs, row);
            float *cells = fills + (row - box->low[1]) / side * row_size;
            for (const uint32_t *span = steps.begin; span < steps.end; span += 2) {
                int start = step_column(span[0]) - box->low[0];
                int end = step_column(span[1]) - box->low[0];
                for (int cell = start / side; cell * side < end; cell++)
                    cells[cell] +=
                        share * (float)(MIN(end, (cell + 1) * side) - MAX(start, cell * side));
            }
        }
    }
}

struct brick_point model_locate(const struct stress_model *model, const int voxel[3],
                                const double offset[3])
{
    int side = model->request->coarsening;
    int cell[3];
    double share[3];
    for (int axis = 0; axis < 3; axis++) {
        int at = voxel[axis] - model->body->corners.low[axis];
        cell[axis] = at / side;
        share[axis] = (at % side + offset[axis]) / side;
    }
    struct brick_point point;
    for (int corner = 0; corner < CORNERS; corner++) {
        point.nodes[corner] = bricks_node(&model->solver.levels[0].bricks, cell[0] + corner % 2,
                                          cell[1] + corner / 2 % 2, cell[2] + corner / 4);
        point.weights[corner] = 1;
        for (int axis = 0; axis < 3; axis++)
            point.weights[corner] *= corner >> axis & 1 ? share[axis] : 1 - share[axis];
    }
    return point;
}

struct application {
    struct stress_model *model;
    double values[3]; /* a move, or the force on one corner of one voxel; NAN for a free axis */
    size_t touch_count;
    bool has_clash;
};

static struct brick_point locate_touch(const struct stress_model *model, const struct touch *touch)
{
    double offset[3];
    for (int axis = 0; axis < 3; axis++)
        offset[axis] = touch->corner[axis] - touch->voxel[axis];
    return model_locate(model, touch->voxel, offset);
}

static void count_touch(void *context, const struct touch *touch)
{
    (void)touch;
    ((struct application *)context)->touch_count++;
}

static void push(void *context, const struct touch *touch)
{
    const struct application *application = context;
    struct solver *solver = &application->model->solver;
    struct brick_point point = locate_touch(application->model, touch);
    for (int corner = 0; corner < CORNERS; corner++) {
        for (int axis = 0; axis < 3; axis++)
            solver->forces[axis * solver->levels[0].bricks.stride + point.nodes[corner]] +=
                (float)(application->values[axis] * point.weights[corner]);
    }
}

static void hold(void *context, const struct touch *touch)
{
    struct application *application = context;
    struct solver *solver = &application->model->solver;
    struct brick_point point = locate_touch(application->model, touch);
    int nearest = 0;
    for (int corner = 1; corner < CORNERS; corner++)
        nearest = point.weights[corner] > point.weights[nearest] ? corner : nearest;
    for (int axis = 0; axis < 3; axis++) {
        size_t place = axis * solver->levels[0].bricks.stride + point.nodes[nearest];
        if (!isnan(application->values[axis])
            && !solver_hold(solver, place, application->values[axis]))
            application->has_clash = true;
    }
}

/* Every corner of every voxel takes the same share, which on a flat face is an even pressure. */
static bool apply(struct stress_model *model, const struct condition *condition, struct error *err)
{
    const struct body *body = model->body;
    struct index_box box = body_select(body, condition);
    struct application application = { .model = model };
    if (condition->is_load)
        body_visit(body, &box, count_touch, &application);
    for (int axis = 0; axis < 3; axis++) {
        struct length move = condition->moves[axis];
        double value =
            condition->is_load
                ? condition->force[axis] / model->request->young / (double)application.touch_count
            : move.is_given
                ? unit_convert(length_in(move, body->first.unit), body->first.unit, UNIT_MM)
                : NAN;
        application.values[axis] = value * model_sign(axis);
        model->force[axis] += condition->force[axis];
    }
    body_visit(body, &box, condition->is_load ? push : hold, &application);
    return !application.has_clash
           || FAIL(err, "--%s %s takes a place that an earlier support holds elsewhere",
                   condition->option, condition->text);
}

static void add_weight(struct stress_model *model)
{
    const struct stress_request *request = model->request;
    const struct bricks *bricks = &model->solver.levels[0].bricks;
    const double *size = bricks->element.size;
    for (int axis = 0; axis < 3; axis++) {
        double whole = request->density * TONNES_PER_MM3 * request->gravity[axis] * 1000 * size[0]
                       * size[1] * size[2];
        float *forces = model->solver.forces + axis * bricks->stride;
        for (size_t brick = 0; whole != 0 && brick < bricks->chunk_count * CHUNK; brick++) {
            const struct brick_chunk *chunk = &bricks->chunks[brick / CHUNK];
            double weight = whole * chunk->fills[brick % CHUNK];
            model->force[axis] += weight;
            for (int corner = 0; corner < CORNERS; corner++)
                forces[chunk_corner(chunk, brick % CHUNK, corner)] +=
                    (float)(weight * model_sign(axis) / CORNERS / request->young);
        }
    }
}

bool model_build(struct stress_model *model, struct error *err)
{
    const struct stress_request *request = model->request;
    const struct layer *first = &model->body->first;
    const struct index_box *box = &model->body->corners;
    double size[3] = { first->grid.dx, first->grid.dy, first->dz };
    int cells[3];
    for (int axis = 0; axis < 3; axis++) {
        size[axis] = unit_convert(size[axis], first->unit, UNIT_MM) * request->coarsening;
        cells[axis] =
            (box->high[axis] - box->low[axis] + request->coarsening - 1) / request->coarsening;
    }
    struct element element = element_create(size, request->poisson);
    bool ok = bricks_create(&model->solver.levels[0].bricks, &element, cells, fill_from_voxels,
                            model, err)
              && solver_start(&model->solver, err);
    for (int i = 0; ok && i < request->condition_count; i++)
        ok = apply(model, &request->conditions[i], err);
    if (ok && !isnan(request->density))
        add_weight(model);
    return ok;
}
