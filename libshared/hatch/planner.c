#include "hatch/planner.h"

#include <stdlib.h>

#include "hatch/medial.h"

/* In pixels. The outline's tolerance stays below half of the thinnest wall, a diagonal one. */
#define OUTLINE_TOLERANCE 0.25
#define GREY_OUTLINE_TOLERANCE 0.1
#define LEAST_REACH 0.15 /* bridges the seams between the pieces of a rim */

/* In widths. Over less, a jump and its settling take as long as the line. */
#define SHORTEST_SKIP 4

const char *const fill_pattern_names[] = { "lines", "concentric", "mask", "none", NULL };

/* The style in the lines' frame. */
struct plan {
    const struct hatch_style *style;
    const struct grid *grid;
    double pixel;
    double width;
    double spacing;
    double tolerance;
    double sure_radius; /* what a line covers even after it has been simplified */
    double deepest;     /* that concentric fill has to cover */
    bool is_solid;      /* the lines are meant to leave nothing between them */
};

static bool find_outline(struct planner *planner, const struct page *page, const struct plan *plan)
{
    bool is_grey = page->layer.kind == KIND_GREY;
    struct xy pitch = { plan->grid->dx / plan->pixel, plan->grid->dy / plan->pixel };
    if (!outline_trace(&planner->tracer, &page->runs, is_grey, pitch, &planner->scratch))
        return false;
    polylines_simplify(&planner->scratch, is_grey ? GREY_OUTLINE_TOLERANCE : OUTLINE_TOLERANCE);
    return edges_build(&planner->outline, &planner->scratch)
           && remains_reserve(&planner->remains[0], &planner->outline)
           && remains_reserve(&planner->remains[1], &planner->outline)
           && ARRAY_RESERVE(planner->is_served, planner->served_capacity, planner->scratch.count);
}

static double level_depth(const struct plan *plan, int level)
{
    return plan->width / 2 + level * plan->spacing;
}

/* As medial_fill_gaps, with the lines that cover in planner->scratch. */
static bool add_gap_lines(struct planner *planner, const struct plan *plan, double covered,
                          double depth, double reach, struct polylines *result)
{
    struct polylines *fragments = &planner->scratch;
    const struct medial_job job = { &planner->outline, planner->remains, plan->width, fragments };
    double seam = medial_seam(plan->width);

    /* A dot off the page keeps the first gap's line from continuing the cover. */
    polylines_start(fragments, (struct xy){ -plan->width - seam, -plan->width - seam });
    size_t first_gap = fragments->count;
    if (!medial_fill_gaps(&job, covered, depth, &planner->contour, reach) || fragments->has_failed)
        return false;
    struct polylines gaps = *fragments;
    gaps.items += first_gap;
    gaps.count -= first_gap;
    polylines_chain(&planner->ends, &gaps, seam, result);
    return true;
}

/* The contours and any concentric fill, from the outside in. */
static bool add_levels(struct planner *planner, const struct plan *plan)
{
    const struct hatch_style *style = plan->style;
    bool is_concentric = style->fill == FILL_CONCENTRIC || style->fill == FILL_MASK;
    struct polylines *fragments = &planner->scratch;
    const struct medial_job job = { &planner->outline, planner->remains, plan->width, fragments };
    double seam = medial_seam(plan->width);
    polylines_clear(fragments);
    medial_first_contour(&job, style->contours > 0 || is_concentric, planner->is_served);
    struct polylines *first = &planner->by_role[style->contours > 0 ? ROLE_CONTOUR : ROLE_FILL];
    polylines_chain(&planner->ends, fragments, seam, first);
    if (!medial_drop_crumbs(first, plan->width, &planner->contour))
        return false;

    bool has_room = true;
    for (int level = 1; has_room && (is_concentric || level < style->contours); level++) {
        struct polylines *result = &planner->by_role[level >= style->contours];
        double depth = level_depth(plan, level);
        double covered = level_depth(plan, level - 1) + plan->sure_radius;
        if (level >= style->contours && covered >= plan->deepest)
            break;
        offset_collect(&planner->outline, depth, planner->remains, fragments);
        has_room = fragments->count > 0;
        polylines_chain(&planner->ends, fragments, seam, result);
        if (plan->is_solid && covered < depth
            && !add_gap_lines(planner, plan, covered, depth, plan->sure_radius, result))
            return false;
    }
    return true;
}

/* The lines are counted from the model's origin, so the pages of a split layer share them. */
static bool add_fill_lines(struct planner *planner, const struct plan *plan)
{
    int contours = plan->style->contours;
    double angle = plan->style->angle * M_PI / 180;
    struct xy direction = { cos(angle), -sin(angle) };
    struct xy origin = { -plan->grid->x0 / plan->pixel, plan->grid->y0 / plan->pixel };
    struct xy across = xy_inward(direction);
    double phase = fmod(xy_dot(origin, across), plan->spacing);
    const struct ruling ruling = {
        .direction = direction,
        .anchor = { across.x * phase, across.y * phase },
        .spacing = plan->spacing,
        .reach = contours > 0 && plan->is_solid ? plan->spacing / 2 : LEAST_REACH,
    };
    double depth =
        contours > 0 ? level_depth(plan, contours - 1) + plan->sure_radius : plan->width / 2;
    offset_collect(&planner->outline, depth, planner->remains, &planner->scratch);
    struct polylines *fill = &planner->by_role[ROLE_FILL];
    if (!fill_core(&planner->filler, &planner->outline, &planner->scratch, depth, &ruling, fill))
        return false;
    if (contours > 0 || !plan->is_solid)
        return true;

    /* A wall or a pin that is too wide for a centre line can still lie between two lines. */
    polylines_copy(fill, &planner->scratch);
    return add_gap_lines(planner, plan, depth, depth + plan->spacing / 2, plan->spacing, fill);
}

static bool light_mask(struct planner *planner, const struct page *page, struct plan *plan)
{
    const struct hatch_style *style = plan->style;
    if (!lit_mask_make(&planner->lit, page, &style->projector, style->mask_inset))
        return false;
    plan->deepest = (planner->lit.deepest_dark + style->mask_overlap) / plan->pixel;
    return true;
}

/* The fill has no gap, so neither has what is left of it near the dark pixels. */
static void trim_fill(struct planner *planner, const struct plan *plan)
{
    const struct trim trim = {
        .frame = plan->grid,
        .reach = plan->width / 2 + plan->style->mask_overlap / plan->pixel,
        .shortest_skip = SHORTEST_SKIP * plan->width,
    };
    struct polylines whole = planner->by_role[ROLE_FILL];
    lit_mask_trim(&planner->lit, &trim, &whole, &planner->scratch);
    planner->by_role[ROLE_FILL] = planner->scratch;
    planner->scratch = whole;
}

static bool write_paths(const struct polylines *lines, const struct plan *plan, enum path_role role,
                        struct paths *paths, struct error *err)
{
    for (size_t i = 0; i < lines->count; i++) {
        if (!paths_begin(paths, plan->style->tool, role, plan->style->width, err))
            return false;
        const struct xy *points = lines->points + lines->items[i].first;
        for (size_t k = 0; k < lines->items[i].count; k++) {
            if (!paths_add_point(paths, plan->grid->x0 + points[k].x * plan->pixel,
                                 plan->grid->y0 - points[k].y * plan->pixel, err))
                return false;
        }
    }
    return true;
}

bool planner_hatch(struct planner *planner, const struct page *page,
                   const struct hatch_style *style, struct paths *paths, struct error *err)
{
    const struct grid *grid = &page->layer.grid;
    double pixel = MIN(grid->dx, grid->dy);
    struct plan plan = {
        .style = style,
        .grid = grid,
        .pixel = pixel,
        .width = style->width / pixel,
        .spacing = style->spacing / pixel,
        .tolerance = style->tolerance / pixel,
        .deepest = INFINITY,
        .is_solid = style->spacing <= style->width * (1 + 1e-9),
    };
    plan.sure_radius = plan.width / 2 - MIN(plan.tolerance + OFFSET_SAG, plan.width / 4);
    polylines_clear(&planner->by_role[ROLE_CONTOUR]);
    polylines_clear(&planner->by_role[ROLE_FILL]);
    if ((style->fill == FILL_MASK && !light_mask(planner, page, &plan))
        || !find_outline(planner, page, &plan) || !add_levels(planner, &plan)
        || (style->fill == FILL_LINES && !add_fill_lines(planner, &plan)))
        return FAIL_MEMORY(err);

    struct xy position = { 0, 0 };
    for (enum path_role role = ROLE_CONTOUR; role <= ROLE_FILL; role++) {
        struct polylines *lines = &planner->by_role[role];
        polylines_simplify(lines, plan.tolerance);
        if (role == ROLE_FILL && style->fill == FILL_MASK)
            trim_fill(planner, &plan);
        polylines_order(&planner->ends, lines, &position, &planner->scratch);
        if (lines->has_failed || planner->scratch.has_failed)
            return FAIL_MEMORY(err);
        if (!write_paths(&planner->scratch, &plan, role, paths, err))
            return false;
    }
    return true;
}

void planner_free(struct planner *planner)
{
    tracer_free(&planner->tracer);
    edges_free(&planner->outline);
    edges_free(&planner->contour);
    filler_free(&planner->filler);
    end_grid_free(&planner->ends);
    lit_mask_free(&planner->lit);
    polylines_free(&planner->scratch);
    for (int i = 0; i < 2; i++) {
        remains_free(&planner->remains[i]);
        polylines_free(&planner->by_role[i]);
    }
    free(planner->is_served);
}
