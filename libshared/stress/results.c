#include "stress/results.h"

#include <string.h>

#include "base/conveyor.h"
#include "stack/packing.h"

struct sampling {
    const struct stress_model *model;
    const float *node_stresses; /* only where a brick is several voxels */
    struct stack_writer *writer;
    struct stress_peaks *peaks;
    int next_page;
};

struct sampled_page {
    int index;
    struct page page;
    struct stress_peaks peaks; /* with voxels' indices for positions */
};

static inline void take_moves(const struct stress_model *model, const size_t nodes[CORNERS],
                              double moves[CORNERS][3])
{
    size_t stride = model->solver.levels[0].bricks.stride;
    for (int corner = 0; corner < CORNERS; corner++) {
        for (int axis = 0; axis < 3; axis++)
            moves[corner][axis] = model->solver.moves[axis * stride + nodes[corner]];
    }
}

static double stress_of(const struct stress_model *model, double moves[CORNERS][3])
{
    return model->request->young
           * element_von_mises(&model->solver.levels[0].bricks.element, (const double(*)[3])moves);
}

/* A node's stress is the mean over the material of the bricks around it. */
static const float *spread_stresses(struct stress_model *model)
{
    struct level *level = &model->solver.levels[0];
    const struct bricks *bricks = &level->bricks;
    float *sums = level->smoothed;
    float *amounts = level->spare;
    memset(sums, 0, bricks->stride * sizeof *sums);
    memset(amounts, 0, bricks->stride * sizeof *amounts);
    for (size_t brick = 0; brick < bricks->chunk_count * CHUNK; brick++) {
        const struct brick_chunk *chunk = &bricks->chunks[brick / CHUNK];
        float fill = chunk->fills[brick % CHUNK];
        size_t nodes[CORNERS];
        double moves[CORNERS][3];
        for (int corner = 0; corner < CORNERS; corner++)
            nodes[corner] = chunk_corner(chunk, brick % CHUNK, corner);
        take_moves(model, nodes, moves);
        float stress = (float)stress_of(model, moves);
        for (int corner = 0; corner < CORNERS; corner++) {
            sums[nodes[corner]] += fill * stress;
            amounts[nodes[corner]] += fill;
        }
    }
    for (size_t node = 0; node < bricks->stride; node++)
        sums[node] = amounts[node] > 0 ? sums[node] / amounts[node] : 0;
    return sums;
}

static inline void raise_peak(struct peak *peak, double value, const int voxel[3])
{
    if (value > peak->value)
        *peak = (struct peak){ value, { voxel[0] + 0.5, voxel[1] + 0.5, voxel[2] + 0.5 } };
}

static inline float sample_voxel(const struct sampling *sampling, const int voxel[3],
                                 struct stress_peaks *peaks)
{
    const struct stress_model *model = sampling->model;
    struct brick_point point = model_locate(model, voxel, (double[3]){ 0.5, 0.5, 0.5 });
    double per_mm = model->body->first.unit == UNIT_MM ? 1 : 1000;
    double moves[CORNERS][3];
    double values[FIELD_DISPLACEMENT + 1] = { 0 };
    take_moves(model, point.nodes, moves);
    for (int corner = 0; corner < CORNERS; corner++) {
        for (int axis = 0; axis < 3; axis++)
            values[FIELD_UX + axis] +=
                point.weights[corner] * moves[corner][axis] * model_sign(axis) * per_mm;
        if (sampling->node_stresses)
            values[FIELD_MISES] +=
                point.weights[corner] * sampling->node_stresses[point.nodes[corner]];
    }
    if (!sampling->node_stresses)
        values[FIELD_MISES] = stress_of(model, moves);
    values[FIELD_DISPLACEMENT] =
        sqrt(values[FIELD_UX] * values[FIELD_UX] + values[FIELD_UY] * values[FIELD_UY]
             + values[FIELD_UZ] * values[FIELD_UZ]);
    raise_peak(&peaks->stress, values[FIELD_MISES], voxel);
    raise_peak(&peaks->displacement, values[FIELD_DISPLACEMENT], voxel);
    return (float)values[model->request->field];
}

static bool next_page(void *context, void *item, bool *is_end, struct error *err)
{
    (void)err;
    struct sampling *sampling = context;
    *is_end = sampling->next_page == sampling->model->body->page_count;
    ((struct sampled_page *)item)->index = sampling->next_page++;
    return true;
}

static bool sample_page(const void *context, void *item, void *workspace, struct error *err)
{
    (void)workspace;
    const struct sampling *sampling = context;
    struct sampled_page *sampled = item;
    const struct page *mask = &sampling->model->body->pages[sampled->index];
    struct layer layer = mask->layer;
    layer.kind = KIND_FIELD;
    if (!page_derive(&sampled->page, &layer, mask, err))
        return false;
    sampled->peaks = (struct stress_peaks){ .stress.value = -1, .displacement.value = -1 };
    for (int row = 0; row < layer.grid.height; row++) {
        float *values = sampled->page.values + (size_t)row * layer.grid.width;
        struct row steps = runs_row(&mask->runs, row);
        memset(values, 0, layer.grid.width * sizeof *values);
        for (const uint32_t *span = steps.begin; span < steps.end; span += 2) {
            for (int column = step_column(span[0]); column < step_column(span[1]); column++)
                values[column] = sample_voxel(sampling, (int[3]){ column, row, sampled->index },
                                              &sampled->peaks);
        }
    }
    return page_pack(&sampled->page, err);
}

static void keep_higher(const struct body *body, struct peak *peak, const struct peak *other)
{
    if (other->value <= peak->value)
        return;
    peak->value = other->value;
    body_position(body, other->position, peak->position);
}

static bool write_page(void *context, void *item, struct error *err)
{
    const struct sampling *sampling = context;
    const struct sampled_page *sampled = item;
    keep_higher(sampling->model->body, &sampling->peaks->stress, &sampled->peaks.stress);
    keep_higher(sampling->model->body, &sampling->peaks->displacement,
                &sampled->peaks.displacement);
    return stack_write_packed(sampling->writer, &sampled->page, err);
}

static void free_page(void *item)
{
    page_free(&((struct sampled_page *)item)->page);
}

bool results_write(struct stress_model *model, struct stack_writer *writer,
                   struct stress_peaks *peaks, struct error *err)
{
    *peaks = (struct stress_peaks){ .stress.value = -1, .displacement.value = -1 };
    struct sampling sampling = { .model = model,
                                 .node_stresses =
                                     model->request->coarsening > 1 ? spread_stresses(model) : NULL,
                                 .writer = writer,
                                 .peaks = peaks };
    const struct conveyor conveyor = { .context = &sampling,
                                       .item_size = sizeof(struct sampled_page),
                                       .fetch = next_page,
                                       .work = sample_page,
                                       .deliver = write_page,
                                       .free_item = free_page };
    return conveyor_run(&conveyor, err);
}
