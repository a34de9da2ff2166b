#include "view/panel.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"

struct value_range range_empty(void)
{
    return (struct value_range){ .low = INFINITY, .high = -INFINITY };
}

void range_unite(struct value_range *range, const struct value_range *other)
{
    range->low = fmin(range->low, other->low);
    range->high = fmax(range->high, other->high);
    range->has_nan |= other->has_nan;
}

int panel_pixels(double length, double scale)
{
    return (int)fmax(round(length * scale), 1);
}

bool panel_reset_like(struct panel *panel, const struct panel *model, struct error *err)
{
    size_t width = (size_t)model->frame.width;
    panel_free(panel);
    *panel = *model;
    panel->range = range_empty();
    panel->sums = array_new(width * model->frame.height, sizeof(double));
    panel->shares = array_new(width * model->frame.height, sizeof(double));
    panel->line = array_new(2 * width, sizeof(double));
    return (panel->sums && panel->shares && panel->line) || FAIL_MEMORY(err);
}

bool panel_reset(struct panel *panel, const struct box *box, int across, int up, double scale,
                 struct error *err)
{
    int width = panel_pixels(box_size(box, across), scale);
    int height = panel_pixels(box_size(box, up), scale);
    const struct panel model = {
        .frame = { .width = width, .height = height },
        .axes = { across, up },
        .left = box_middle(box, across) - width / (2 * scale),
        .top = box_middle(box, up) + height / (2 * scale),
        .scale = scale,
    };
    return panel_reset_like(panel, &model, err);
}

/* The ends are in pixels. */
static void add_span(double *line, int width, double from, double to, double value)
{
    from = MAX(from, 0);
    to = MIN(to, width);
    if (!(from < to))
        return;
    int x = (int)from;
    for (; x + 1 < to; x++) {
        line[x] += value * (x + 1 - from);
        from = x + 1;
    }
    line[x] += value * (to - from);
}

static void add_value(struct panel *panel, double from, double to, float value)
{
    struct value_range *range = &panel->range;
    if (isnan(value)) {
        range->has_nan = true;
        return;
    }
    if (isfinite(value)) {
        range->low = MIN(range->low, value);
        range->high = MAX(range->high, value);
    }
    /* Infinities become huge numbers, so that those of opposite sign do not make a NaN. */
    int width = panel->frame.width;
    add_span(panel->line, width, from, to, CLAMP(value, -1e100, 1e100));
    add_span(panel->line + width, width, from, to, 1);
}

/* Adds the line to the pixels between two heights of the stack, and clears it. */
static void spread_line(struct panel *panel, double low, double high, bool has_shares)
{
    int width = panel->frame.width;
    double from = fmax((panel->top - high) * panel->scale, 0);
    double to = fmin((panel->top - low) * panel->scale, panel->frame.height);
    for (int y = (int)fmin(from, panel->frame.height); from < to && y < to; y++) {
        double share = fmin(to, y + 1) - fmax(from, y);
        size_t start = (size_t)y * width;
        for (int x = 0; x < width; x++)
            panel->sums[start + x] += share * panel->line[x];
        for (int x = 0; has_shares && x < width; x++)
            panel->shares[start + x] += share * panel->line[width + x];
    }
    memset(panel->line, 0, (has_shares ? 2 : 1) * (size_t)width * sizeof *panel->line);
}

static void add_row(struct panel *panel, const struct page *page, int index, double low,
                    double high)
{
    const struct grid *grid = &page->layer.grid;
    double start = (grid->x0 - panel->left) * panel->scale;
    double pitch = grid->dx * panel->scale;
    if (!kind_has_runs(page->layer.kind)) {
        const float *values = page->values + (size_t)index * grid->width;
        for (int column = 0; column < grid->width; column++)
            add_value(panel, start + column * pitch, start + (column + 1) * pitch, values[column]);
        spread_line(panel, low, high, true);
        return;
    }
    struct row row = runs_row(&page->runs, index);
    if (row.begin == row.end)
        return;
    for (const uint32_t *step = row.begin; step + 1 < row.end; step++) {
        if (step_value(*step) != 0)
            add_span(panel->line, panel->frame.width, start + step_column(step[0]) * pitch,
                     start + step_column(step[1]) * pitch, step_value(*step) / (double)SOLID);
    }
    spread_line(panel, low, high, false);
}

static int value_in_row(struct row row, int column)
{
    int value = 0;
    for (const uint32_t *step = row.begin; step < row.end && step_column(*step) <= column; step++)
        value = step_value(*step);
    return value;
}

static void add_column(struct panel *panel, const struct page *page, int column, double low,
                       double high)
{
    const struct grid *grid = &page->layer.grid;
    bool has_runs = kind_has_runs(page->layer.kind);
    double end = (grid->y0 - panel->left) * panel->scale;
    double pitch = grid->dy * panel->scale;
    for (int row = 0; row < grid->height; row++) {
        double from = end - (row + 1) * pitch;
        if (!has_runs) {
            add_value(panel, from, from + pitch, page->values[(size_t)row * grid->width + column]);
            continue;
        }
        int value = value_in_row(runs_row(&page->runs, row), column);
        if (value != 0)
            add_span(panel->line, panel->frame.width, from, from + pitch, value / (double)SOLID);
    }
    spread_line(panel, low, high, !has_runs);
}

void panel_add_page(struct panel *panel, const struct page *page)
{
    const struct grid *grid = &page->layer.grid;
    for (int row = 0; row < grid->height; row++)
        add_row(panel, page, row, grid_y(grid, row + 0.5), grid_y(grid, row - 0.5));
}

/* Which of `count` voxels holds a position, given in voxels, or -1. Both ends count as inside. */
static int voxel_holding(double position, int count)
{
    if (!(position > -GRID_TOLERANCE && position < count + GRID_TOLERANCE))
        return -1;
    return (int)fmin(position + GRID_TOLERANCE, count - 1);
}

void panel_add_cut(struct panel *panel, const struct page *page, const double point[3])
{
    const struct grid *grid = &page->layer.grid;
    double low = page->layer.z - page->layer.dz / 2;
    double high = page->layer.z + page->layer.dz / 2;
    int row = voxel_holding((grid->y0 - point[1]) / grid->dy, grid->height);
    int column = voxel_holding((point[0] - grid->x0) / grid->dx, grid->width);
    if (panel->axes[0] == 0 && row >= 0)
        add_row(panel, page, row, low, high);
    if (panel->axes[0] == 1 && column >= 0)
        add_column(panel, page, column, low, high);
}

void panel_place(const struct panel *panel, const double point[3], double place[2])
{
    place[0] = panel->frame.left + (point[panel->axes[0]] - panel->left) * panel->scale;
    place[1] = panel->frame.top + (panel->top - point[panel->axes[1]]) * panel->scale;
}

void panel_free(struct panel *panel)
{
    free(panel->sums);
    free(panel->shares);
    free(panel->line);
    *panel = (struct panel){ 0 };
}
