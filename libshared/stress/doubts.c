#include "stress/doubts.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"

/* A cantilever of four cubes across stays below this, and one of three does not. */
#define MOST_BENDING_SHARE 0.12

static double find_bending_share(const struct solver *solver)
{
    const struct bricks *bricks = &solver->levels[0].bricks;
    double even = 0;
    double bending = 0;
    for (size_t brick = 0; brick < bricks->chunk_count * CHUNK; brick++) {
        const struct brick_chunk *chunk = &bricks->chunks[brick / CHUNK];
        float fill = chunk->fills[brick % CHUNK];
        if (fill == 0)
            continue;
        double moves[3][CORNERS];
        for (int corner = 0; corner < CORNERS; corner++) {
            size_t node = chunk_corner(chunk, brick % CHUNK, corner);
            for (int c = 0; c < 3; c++)
                moves[c][corner] = solver->moves[c * bricks->stride + node];
        }
        struct element_energy energy = element_energy(&bricks->element, moves);
        even += fill * energy.even;
        bending += fill * energy.bending;
    }
    return bending > 0 ? bending / (fmax(even, 0) + bending) : 0;
}

/* Indices count from the body's low corner. */
struct gap_search {
    const struct stress_model *model;
    struct stress_doubts *doubts;
    int sizes[2];    /* in voxels */
    int *next_rows;  /* for each column, one more than its last solid row, or 0 */
    int *next_pages; /* the same for each row and column */
    int *lines; /* for each brick of this layer and axis, the lines of voxels that it bridges */
};

/*
 * Solid on both sides of a gap is joined if it is in one brick or in two that touch. The top of a
 * round hole is such a gap too, so one counts only where it covers most of a brick's face.
 */
static void note_gap(struct gap_search *search, const int voxel[3], int axis, int gap_start)
{
    const struct stress_model *model = search->model;
    int side = model->request->coarsening;
    if (gap_start == 0 || gap_start == voxel[axis]
        || voxel[axis] / side > (gap_start - 1) / side + 1)
        return;
    size_t brick =
        (size_t)(voxel[1] / side) * model->solver.levels[0].bricks.cells[0] + voxel[0] / side;
    if (search->lines[3 * brick + axis]++ != side * side / 2 || search->doubts->closed_gaps++ > 0)
        return;
    double middle[3];
    for (int i = 0; i < 3; i++)
        middle[i] = model->body->corners.low[i]
                    + (i == axis ? (gap_start + voxel[i]) / 2.0 : voxel[i] + 0.5);
    body_position(model->body, middle, search->doubts->first_gap);
}

static void search_page(struct gap_search *search, int page)
{
    const struct body *body = search->model->body;
    const int *low = body->corners.low;
    memset(search->next_rows, 0, search->sizes[0] * sizeof *search->next_rows);
    for (int row = 0; row < search->sizes[1]; row++) {
        struct row steps = runs_row(&body->pages[low[2] + page].runs, low[1] + row);
        int *next_pages = search->next_pages + (size_t)row * search->sizes[0];
        int end = 0;
        for (const uint32_t *span = steps.begin; span < steps.end; span += 2) {
            int voxel[3] = { step_column(span[0]) - low[0], row, page };
            note_gap(search, voxel, 0, end);
            for (end = step_column(span[1]) - low[0]; voxel[0] < end; voxel[0]++) {
                note_gap(search, voxel, 1, search->next_rows[voxel[0]]);
                note_gap(search, voxel, 2, next_pages[voxel[0]]);
                search->next_rows[voxel[0]] = row + 1;
                next_pages[voxel[0]] = page + 1;
            }
        }
    }
}

static bool find_closed_gaps(const struct stress_model *model, struct stress_doubts *doubts,
                             struct error *err)
{
    const struct index_box *box = &model->body->corners;
    const int *cells = model->solver.levels[0].bricks.cells;
    size_t line_count = 3 * (size_t)cells[0] * cells[1];
    struct gap_search search = {
        .model = model,
        .doubts = doubts,
        .sizes = { box->high[0] - box->low[0], box->high[1] - box->low[1] },
    };
    search.next_rows = array_new(search.sizes[0], sizeof(int));
    search.next_pages = array_new((size_t)search.sizes[0] * search.sizes[1], sizeof(int));
    search.lines = array_new(line_count, sizeof(int));
    bool ok = search.next_rows && search.next_pages && search.lines;
    for (int page = 0; ok && page < box->high[2] - box->low[2]; page++) {
        if (page % model->request->coarsening == 0)
            memset(search.lines, 0, line_count * sizeof(int));
        search_page(&search, page);
    }
    free(search.next_rows);
    free(search.next_pages);
    free(search.lines);
    return ok || FAIL_MEMORY(err);
}

bool doubts_find(const struct stress_model *model, struct stress_doubts *doubts, struct error *err)
{
    *doubts = (struct stress_doubts){ .bending_share = find_bending_share(&model->solver) };
    return model->request->coarsening == 1 || find_closed_gaps(model, doubts, err);
}

void doubts_report(const struct stress_model *model, const struct stress_doubts *doubts,
                   const char *name, const struct reporter *reporter)
{
    if (doubts->bending_share > MOST_BENDING_SHARE)
        report_warning(reporter,
                       "%s: walls that bend have too few bricks, so stress and displacement are "
                       "too low (%.0f%% of the energy bends single bricks); %s",
                       name, 100 * doubts->bending_share,
                       model->request->coarsening > 1 ? "give less --coarsen" : "slice it finer");
    const double *at = doubts->first_gap;
    if (doubts->closed_gaps > 0)
        report_warning(reporter,
                       "%s: --coarsen %d closes gaps, as at %g, %g, %g, so the part may be far "
                       "too stiff; give less",
                       name, model->request->coarsening, at[0], at[1], at[2]);
}
