#include "octree/grades.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "morph/algebra.h"
#include "octree/cells.h"

/* The cells that a voxel overlaps along one axis: from first up to end, which is left out. */
struct cell_range {
    int first;
    int end;
};

struct octree_grades {
    struct octree_cells cells;
    struct cell_range *columns; /* for each of the solid's */
    struct cell_range *rows;
    uint8_t *cell_row;
    uint8_t *pixel_row;
    struct runs newest; /* the newest plane, on the solid's grid */
    struct algebra algebra;
};

/* The voxel starts `offset` after the first of `count` cells does. */
static struct cell_range overlapped(double offset, double voxel, double cell, int count)
{
    double slack = GRID_TOLERANCE * fmin(voxel, cell);
    double first = floor((offset + slack) / cell);
    double end = ceil((offset + voxel - slack) / cell);
    return (struct cell_range){ (int)CLAMP(first, 0, count), (int)CLAMP(end, 0, count) };
}

static bool is_empty(struct cell_range range)
{
    return range.first >= range.end;
}

bool octree_grades_open(struct octree_grades **opened, const struct octree_request *request,
                        struct octree_plan *plan, struct error *err)
{
    struct octree_grades *grades = calloc(1, sizeof *grades);
    *opened = grades;
    if (!grades)
        return FAIL_MEMORY(err);
    if (!octree_cells_open(&grades->cells, request, plan, err))
        return false;
    const struct grid *solid = &plan->first.grid;
    const struct grid *field = &grades->cells.first.grid;
    grades->algebra.grid = *solid;
    grades->columns = array_new((size_t)solid->width, sizeof *grades->columns);
    grades->rows = array_new((size_t)solid->height, sizeof *grades->rows);
    grades->cell_row = array_new((size_t)field->width, 1);
    grades->pixel_row = array_new((size_t)solid->width, 1);
    if (!grades->columns || !grades->rows || !grades->cell_row || !grades->pixel_row)
        return FAIL_MEMORY(err);
    for (int x = 0; x < solid->width; x++)
        grades->columns[x] =
            overlapped(solid->x0 + x * solid->dx - field->x0, solid->dx, field->dx, field->width);
    for (int y = 0; y < solid->height; y++)
        grades->rows[y] =
            overlapped(field->y0 - solid->y0 + y * solid->dy, solid->dy, field->dy, field->height);
    return true;
}

static void resample_row(struct octree_grades *grades, struct cell_range rows)
{
    int width = grades->cells.first.grid.width;
    uint8_t *cell_row = grades->cell_row;
    memset(cell_row, 0, (size_t)width);
    for (int row = rows.first; row < rows.end; row++) {
        const uint8_t *cells = grades->cells.plane + (size_t)row * width;
#pragma omp simd
        for (int x = 0; x < width; x++)
            cell_row[x] = MAX(cell_row[x], cells[x]);
    }
    uint8_t *pixel_row = grades->pixel_row;
    const struct cell_range *columns = grades->columns;
    int pixel_count = grades->algebra.grid.width;
    for (int x = 0; x < pixel_count; x++) {
        uint8_t highest = 0;
        for (int cell = columns[x].first; cell < columns[x].end; cell++)
            highest = MAX(highest, cell_row[cell]);
        pixel_row[x] = highest;
    }
}

static bool resample_plane(struct octree_grades *grades, struct error *err)
{
    const struct grid *solid = &grades->algebra.grid;
    const struct cell_range *rows = grades->rows;
    bool is_same_grid = grid_equal(solid, &grades->cells.first.grid);
    bool ok = runs_reset(&grades->newest, solid->width, solid->height);
    for (int y = 0; ok && y < solid->height; y++) {
        const uint8_t *pixels = grades->pixel_row;
        if (is_same_grid)
            pixels = grades->cells.plane + (size_t)y * solid->width;
        else if (y == 0 || rows[y].first != rows[y - 1].first || rows[y].end != rows[y - 1].end)
            resample_row(grades, rows[y]);
        ok = runs_add_pixels(&grades->newest, pixels);
    }
    return ok || FAIL_MEMORY(err);
}

static bool covers(const struct octree_grades *grades, const struct extent *extent)
{
    return !is_empty(grades->columns[extent->left]) && !is_empty(grades->columns[extent->right - 1])
           && !is_empty(grades->rows[extent->top]) && !is_empty(grades->rows[extent->bottom - 1]);
}

bool octree_grades_read(struct octree_grades *grades, const struct page *solid, struct runs *image,
                        struct error *err)
{
    struct octree_cells *cells = &grades->cells;
    const struct layer *layer = &solid->layer;
    double offset = (layer->z - layer->dz / 2) - (cells->first.z - cells->first.dz / 2);
    struct cell_range planes = overlapped(offset, layer->dz, cells->first.dz, STACK_MOST_PAGES + 2);

    /* Only the newest plane can be shared with the layer before. */
    mask_clear(&grades->algebra, image);
    if (!is_empty(planes) && cells->planes_given > planes.first)
        mask_copy(&grades->algebra, image, &grades->newest);
    for (bool is_end = false; !is_end && cells->planes_given < planes.end;) {
        if (!octree_cells_next(cells, &is_end, err))
            return false;
        if (is_end || cells->planes_given <= planes.first)
            continue;
        if (!resample_plane(grades, err))
            return false;
        mask_or(&grades->algebra, image, &grades->newest);
    }

    struct extent extent;
    bool has_plane = !is_empty(planes) && cells->planes_given > planes.first;
    if (runs_extent(&solid->runs, &extent) && !(has_plane && covers(grades, &extent)))
        return FAIL_IN(
            err, stack_name(cells->reader),
            "does not cover the part at z = %.6g; solve the same mesh, at the same scale",
            layer->z);
    return algebra_check(&grades->algebra, err);
}

bool octree_grades_finish(struct octree_grades *grades, struct error *err)
{
    struct octree_cells *cells = &grades->cells;
    while (!cells->has_ended) {
        if (!stack_skip(cells->reader, &cells->page, &cells->has_ended, err))
            return false;
    }
    return true;
}

void octree_grades_free(struct octree_grades *grades)
{
    if (!grades)
        return;
    octree_cells_free(&grades->cells);
    free(grades->columns);
    free(grades->rows);
    free(grades->cell_row);
    free(grades->pixel_row);
    runs_free(&grades->newest);
    algebra_free(&grades->algebra);
    free(grades);
}
