#include "infill/pattern.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/hot.h"

/* Scores reach from four deviations below a grade's level to four above. */
#define SCORES_PER_DEVIATION (PATTERN_SCORES / 8.0F)

/*
 * In voxels. Where a cell is a whole number of them, its symmetry would give up to 192 voxels the
 * same score, and the density could only change in large steps.
 */
static const double tie_breaks[3] = { 0.013, 0.031, 0.071 };

/* A span of one row of one layer. */
struct span {
    int layer;
    int row;
    int left;
    int right;
};

bool pattern_start(struct pattern *pattern, struct blend *blend, const struct grade *grade,
                   const struct layer *first)
{
    *pattern = (struct pattern){ blend, grade, *first };
    for (int i = 0; i < blend->lattice_count; i++) {
        if (!lattice_set_columns(&blend->lattices[i], &first->grid, tie_breaks[0]))
            return false;
    }
    return true;
}

static bool prepare(struct pattern_workspace *workspace, int width)
{
    if (!workspace->sums) {
        workspace->sums = array_new((size_t)width, sizeof *workspace->sums);
        workspace->values = array_new((size_t)width, sizeof *workspace->values);
        workspace->knots = array_new((size_t)width, sizeof *workspace->knots);
        workspace->scores = array_new((size_t)width, sizeof *workspace->scores);
        workspace->pixels = array_new((size_t)width, 1);
    }
    return workspace->sums && workspace->values && workspace->knots && workspace->scores
           && workspace->pixels;
}

static void evaluate(const struct pattern *pattern, int index, struct span span, float *values)
{
    const struct lattice *lattice = &pattern->blend->lattices[index];
    const struct layer *first = &pattern->first;
    double y = grid_y(&first->grid, span.row + tie_breaks[1]);
    double z = first->z + (span.layer + tie_breaks[2]) * first->dz;
    struct lattice_line line;
    lattice_line(lattice, y / lattice->period, z / lattice->period, &line);
    lattice_span(lattice, &line, span.left, span.right, values);
}

static inline int score(float value, float middle, float level, bool is_sheet)
{
    float margin = (is_sheet ? -fabsf(value - middle) : value) - level;
    int unbounded = (int)(margin * SCORES_PER_DEVIATION + PATTERN_SCORES / 2.0F);
    return CLAMP(unbounded, 0, PATTERN_SCORES - 1);
}

HOT_LOOP static void score_uniform(const struct pattern *pattern, struct span span,
                                   struct pattern_workspace *workspace)
{
    const float *restrict values = workspace->values;
    int *restrict scores = workspace->scores;
    float middle = pattern->blend->middles[0];
    float level = pattern->blend->levels[0];
    bool is_sheet = pattern->blend->is_sheet;
    evaluate(pattern, 0, span, workspace->values);
#pragma omp simd
    for (int x = span.left; x < span.right; x++)
        scores[x] = score(values[x], middle, level, is_sheet);
}

/* Leaves the range of the span's knots in `ends`. */
static void find_knots(const struct grade *grade, struct span span,
                       struct pattern_workspace *workspace, int ends[2])
{
    const float *values = workspace->values;
    int *restrict knots = workspace->knots;
    float start = (float)grade->range[0];
    float scale = (float)((BLEND_KNOTS - 1) / (grade->range[1] - grade->range[0]));
    int lowest = BLEND_KNOTS - 1;
    int highest = 0;
    grade_span(grade, span.layer, span.row, span.left, span.right, workspace->values);
#pragma omp simd reduction(min : lowest) reduction(max : highest)
    for (int x = span.left; x < span.right; x++) {
        float place = (values[x] - start) * scale + 0.5F;
        place = MAX(place, 0.0F);
        knots[x] = (int)MIN(place, BLEND_KNOTS - 1.0F);
        lowest = MIN(lowest, knots[x]);
        highest = MAX(highest, knots[x]);
    }
    ends[0] = lowest;
    ends[1] = highest;
}

static void mix_lattices(const struct pattern *pattern, struct span span, int first, int last,
                         struct pattern_workspace *workspace)
{
    const float *places = pattern->blend->places;
    const int *knots = workspace->knots;
    const float *values = workspace->values;
    float *restrict sums = workspace->sums;
    evaluate(pattern, first, span, workspace->sums);
    for (int index = first + 1; index <= last; index++) {
        evaluate(pattern, index, span, workspace->values);
#pragma omp simd
        for (int x = span.left; x < span.right; x++) {
            float share = places[knots[x]] - (float)(index - 1);
            share = MAX(share, 0.0F);
            sums[x] += (values[x] - sums[x]) * MIN(share, 1.0F);
        }
    }
}

HOT_LOOP static void score_graded(const struct pattern *pattern, struct span span,
                                  struct pattern_workspace *workspace)
{
    const struct blend *blend = pattern->blend;
    int ends[2];
    find_knots(pattern->grade, span, workspace, ends);
    mix_lattices(pattern, span, (int)blend->places[ends[0]], (int)ceilf(blend->places[ends[1]]),
                 workspace);
    const int *knots = workspace->knots;
    const float *sums = workspace->sums;
    int *restrict scores = workspace->scores;
    bool is_sheet = blend->is_sheet;
#pragma omp simd
    for (int x = span.left; x < span.right; x++)
        scores[x] = score(sums[x], blend->middles[knots[x]], blend->levels[knots[x]], is_sheet);
}

/* Scores all from the row's first span to its last, which is cheaper than starting afresh. */
static void score_row(const struct pattern *pattern, int layer, int y, struct row core,
                      struct pattern_workspace *workspace)
{
    if (row_size(core) == 0)
        return;
    struct span span = { layer, y, step_column(core.begin[0]), step_column(core.end[-1]) };
    (pattern->grade->varies ? score_graded : score_uniform)(pattern, span, workspace);
}

static double sum_densities(const struct pattern *pattern, const int *knots, int left, int right)
{
    const float *densities = pattern->blend->densities;
    if (!pattern->grade->varies)
        return (double)densities[0] * (right - left);
    float sum = 0;
    for (int x = left; x < right; x++)
        sum += densities[knots[x]];
    return sum;
}

bool pattern_count(const struct pattern *pattern, int layer, const struct runs *core,
                   struct pattern_workspace *workspace, struct pattern_counts *counts)
{
    if (!prepare(workspace, core->width))
        return false;
    for (int y = 0; y < core->height; y++) {
        struct row row = runs_row(core, y);
        score_row(pattern, layer, y, row, workspace);
        for (const uint32_t *span = row.begin; span < row.end; span += 2) {
            int right = step_column(span[1]);
            for (int x = step_column(span[0]); x < right; x++)
                counts->voxels[workspace->scores[x]]++;
            counts->wanted += sum_densities(pattern, workspace->knots, step_column(span[0]), right);
        }
    }
    return true;
}

int pattern_cut(const struct pattern_counts *counts, double voxels)
{
    /* What has the top score has a density of 1, and stays solid wherever the cut is. */
    int cut = PATTERN_SCORES - 1;
    double solid = (double)counts->voxels[cut];
    while (cut > 0 && solid + (double)counts->voxels[cut - 1] / 2 < voxels)
        solid += (double)counts->voxels[--cut];
    return cut;
}

HOT_LOOP static void paint(const int *restrict scores, int left, int right, int cut,
                           uint8_t *restrict pixels)
{
#pragma omp simd
    for (int x = left; x < right; x++)
        pixels[x] = scores[x] >= cut ? SOLID : 0;
}

bool pattern_draw(const struct pattern *pattern, int layer, const struct runs *core, int cut,
                  struct pattern_workspace *workspace, struct runs *lattice)
{
    bool ok = prepare(workspace, core->width) && runs_reset(lattice, core->width, core->height);
    for (int y = 0; ok && y < core->height; y++) {
        struct row row = runs_row(core, y);
        if (row_size(row) == 0) {
            runs_add_empty_rows(lattice, 1);
            continue;
        }
        score_row(pattern, layer, y, row, workspace);
        memset(workspace->pixels, 0, (size_t)core->width);
        for (const uint32_t *span = row.begin; span < row.end; span += 2)
            paint(workspace->scores, step_column(span[0]), step_column(span[1]), cut,
                  workspace->pixels);
        ok = runs_add_pixels(lattice, workspace->pixels);
    }
    return ok;
}

void pattern_workspace_free(struct pattern_workspace *workspace)
{
    free(workspace->sums);
    free(workspace->values);
    free(workspace->knots);
    free(workspace->scores);
    free(workspace->pixels);
}
