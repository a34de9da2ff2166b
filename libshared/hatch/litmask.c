#include "hatch/litmask.h"

#include <stdlib.h>

#include "base/number.h"
#include "raster/combine.h"

#define ON_LINE 1e-6 /* of a pixel: two grids' lines that are this near are the same */

static double first_pixel(double position)
{
    return floor(position + ON_LINE);
}

static double end_pixel(double position)
{
    return ceil(position - ON_LINE);
}

bool lit_mask_grid(const struct grid *covered, const double pitch[2], struct grid *grid,
                   struct error *err)
{
    double left = first_pixel(covered->x0 / pitch[0]);
    double top = end_pixel(covered->y0 / pitch[1]);
    double right = end_pixel((covered->x0 + covered->width * covered->dx) / pitch[0]);
    double bottom = first_pixel((covered->y0 - covered->height * covered->dy) / pitch[1]);
    double width = MAX(right - left, 1);
    double height = MAX(top - bottom, 1);
    if (!grid_check_size(width, height, err))
        return false;
    *grid = (struct grid){
        .x0 = number_tidy(left * pitch[0]),
        .y0 = number_tidy(top * pitch[1]),
        .dx = pitch[0],
        .dy = pitch[1],
        .width = (int)width,
        .height = (int)height,
    };
    return true;
}

/* What all of the core's rows from `first` up to `end` have in common. */
static struct row common_row(struct lit_mask *lit, int first, int end)
{
    struct row common = runs_row(&lit->core, first);
    for (int y = first + 1; y < end && row_size(common) > 0; y++) {
        uint32_t *out = lit->rows + (y & 1) * (lit->row_capacity / 2);
        struct row next = runs_row(&lit->core, y);
        common = (struct row){ out, row_combine(common, next, COMBINE_AND, out) };
    }
    return common;
}

/* Adds a row of the pixels that lie wholly within the spans. */
static bool add_inner_row(struct lit_mask *lit, struct row spans, const struct grid *fine)
{
    const struct grid *grid = &lit->grid;
    uint32_t *out = runs_begin_row(&lit->mask, row_size(spans));
    if (!out)
        return false;
    double shift = (fine->x0 - grid->x0) / grid->dx;
    double scale = fine->dx / grid->dx;
    for (const uint32_t *span = spans.begin; span < spans.end; span += 2) {
        int left = (int)end_pixel(shift + step_column(span[0]) * scale);
        int right = (int)first_pixel(shift + step_column(span[1]) * scale);
        if (left < right) {
            *out++ = step_at(left, SOLID);
            *out++ = step_at(right, 0);
        }
    }
    runs_end_row(&lit->mask, out);
    return true;
}

bool lit_mask_make(struct lit_mask *lit, const struct page *page, const struct grid *grid,
                   double inset)
{
    /* The part's true outline can pass through any pixel that has a void neighbour. */
    const struct grid *fine = &page->layer.grid;
    double diagonal = hypot(fine->dx, fine->dy);
    double radius = MAX(inset + MIN(fine->dx, fine->dy) / 2, diagonal);
    const struct disc disc = { radius, fine->dx, fine->dy };
    lit->grid = *grid;
    lit->deepest_dark = radius + diagonal + hypot(grid->dx, grid->dy);

    if (!runs_threshold(&page->runs, SOLID / 2, SOLID, &lit->core)
        || !disc_erode(&lit->core, &disc, &lit->workspace, &lit->core)
        || !runs_reset(&lit->mask, grid->width, grid->height)
        || !ARRAY_RESERVE(lit->rows, lit->row_capacity, 4 * (size_t)fine->width + 8))
        return false;
    double shift = (fine->y0 - grid->y0) / fine->dy;
    double scale = grid->dy / fine->dy;
    for (int y = 0; y < grid->height; y++) {
        double first = first_pixel(shift + y * scale);
        double end = end_pixel(shift + (y + 1) * scale);
        struct row common = common_row(lit, (int)CLAMP(first, -1, fine->height),
                                       (int)CLAMP(end, 0, fine->height + 1));
        if (!add_inner_row(lit, common, fine))
            return false;
    }
    return true;
}

/* Whether one span holds all columns from `left` to `right`. */
static bool row_holds(struct row row, double left, double right)
{
    const uint32_t *low = row.begin;
    for (const uint32_t *high = row.end; low < high;) {
        const uint32_t *middle = low + (high - low) / 2;
        if (step_column(*middle) <= left)
            low = middle + 1;
        else
            high = middle;
    }
    return (low - row.begin) % 2 == 1 && right <= step_column(*low);
}

struct trimming {
    const struct runs *mask;
    const struct trim *trim;
    struct xy corner; /* the mask's top left one, in the lines' frame */
    struct xy pitch;
    struct polylines *result;

    /* A line goes on through lit pixels until that is far enough to skip, and is then cut back. */
    bool is_drawing;
    double skippable;
    size_t needed_count; /* of the result's points */
    struct xy needed_end;
};

/* Whether all within reach of the box around a short step is lit. */
static bool is_lit_around(const struct trimming *trimming, struct xy a, struct xy b)
{
    double reach = trimming->trim->reach;
    struct xy pitch = trimming->pitch;
    struct xy low = xy_sub((struct xy){ MIN(a.x, b.x), MIN(a.y, b.y) }, trimming->corner);
    struct xy high = xy_sub((struct xy){ MAX(a.x, b.x), MAX(a.y, b.y) }, trimming->corner);
    if (low.y < reach)
        return false;
    for (int y = (int)((low.y - reach) / pitch.y); y * pitch.y < high.y + reach; y++) {
        double gap = MAX(MAX(y * pitch.y - high.y, low.y - (y + 1) * pitch.y), 0);
        double aside = sqrt(MAX(reach * reach - gap * gap, 0));
        if (!row_holds(runs_row(trimming->mask, y), (low.x - aside) / pitch.x,
                       (high.x + aside) / pitch.x))
            return false;
    }
    return true;
}

static void end_line(struct trimming *trimming)
{
    struct polylines *result = trimming->result;
    if (trimming->is_drawing && !result->has_failed) {
        result->items[result->count - 1].count -= result->point_count - trimming->needed_count;
        result->point_count = trimming->needed_count;
        if (!xy_is_within(result->points[result->point_count - 1], trimming->needed_end, 0))
            polylines_add(result, trimming->needed_end);
    }
    trimming->is_drawing = false;
}

static void trim_segment(struct trimming *trimming, struct xy from, struct xy to)
{
    const struct trim *trim = trimming->trim;
    double length = sqrt(xy_squared_distance(from, to));
    int count = (int)(2 * length / MAX(trim->reach, 1)) + 1;
    struct xy start = from;
    for (int i = 1; i <= count; i++) {
        struct xy end = i == count ? to : xy_mix(from, to, (double)i / count);
        if (!is_lit_around(trimming, start, end)) {
            if (!trimming->is_drawing)
                polylines_start(trimming->result, start);
            trimming->is_drawing = true;
            trimming->skippable = 0;
            trimming->needed_count = trimming->result->point_count;
            trimming->needed_end = end;
        } else if ((trimming->skippable += length / count) >= trim->shortest_skip) {
            end_line(trimming);
        }
        start = end;
    }
    if (trimming->is_drawing)
        polylines_add(trimming->result, to);
}

void lit_mask_trim(const struct lit_mask *lit, const struct trim *trim,
                   const struct polylines *lines, struct polylines *result)
{
    const struct grid *grid = &lit->grid;
    const struct grid *frame = trim->frame;
    double pixel = MIN(frame->dx, frame->dy);
    struct trimming trimming = {
        .mask = &lit->mask,
        .trim = trim,
        .corner = { (grid->x0 - frame->x0) / pixel, (frame->y0 - grid->y0) / pixel },
        .pitch = { grid->dx / pixel, grid->dy / pixel },
        .result = result,
    };
    polylines_clear(result);
    for (const struct polyline *line = lines->items; line < lines->items + lines->count; line++) {
        const struct xy *points = lines->points + line->first;
        if (line->count == 1)
            trim_segment(&trimming, points[0], points[0]);
        for (size_t i = 1; i < line->count; i++)
            trim_segment(&trimming, points[i - 1], points[i]);
        end_line(&trimming);
    }
}

void lit_mask_free(struct lit_mask *lit)
{
    runs_free(&lit->mask);
    runs_free(&lit->core);
    disc_workspace_free(&lit->workspace);
    free(lit->rows);
}
