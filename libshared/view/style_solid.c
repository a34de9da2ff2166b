/* The shaded 3D view. */
#include <limits.h>

#include "base/array.h"
#include "view/styles.h"
#include "view/toolpaint.h"

enum {
    MOST_CELLS = 24000000,
    MOST_CELLS_ALONG = 768,
    MOST_POINTS = 1500000,
    OVERSAMPLING = 2
};

static bool threshold_field(const struct page *page, struct runs *solid)
{
    const struct grid *grid = &page->layer.grid;
    if (!runs_reset(solid, grid->width, grid->height))
        return false;
    for (int row = 0; row < grid->height; row++) {
        const float *values = page->values + (size_t)row * grid->width;
        uint32_t *out = runs_begin_row(solid, (size_t)grid->width + 1);
        if (!out)
            return false;
        bool was_inside = false;
        for (int column = 0; column <= grid->width; column++) {
            bool is_inside = column < grid->width && values[column] > 0;
            if (is_inside != was_inside)
                *out++ = step_at(column, is_inside ? SOLID : 0);
            was_inside = is_inside;
        }
        runs_end_row(solid, out);
    }
    return true;
}

/* A skin for each tool, or one if the stack is not carved. */
struct bodies {
    struct tools tools;
    struct skin skins[MOST_TOOLS];
    int count;
    size_t point_count;
};

static bool fill_volume(struct subject *subject, const struct tools *tools, int tool,
                        struct volume *volume, struct error *err)
{
    struct page *page = &subject->page;
    if (tool > 0 && !stack_rewind(subject->reader, err))
        return false;
    while (subject_next(subject, err)) {
        if (toolpaint_index(tools, page) != tool)
            continue;
        if (!subject_unpack(subject, page, err))
            return false;
        if (subject->kind == KIND_FIELD && !threshold_field(page, &page->runs))
            return FAIL_MEMORY(err);
        volume_add(volume, &page->layer, &page->runs);
    }
    return !subject->has_failed && volume_finish(volume, err);
}

static bool build_bodies(struct subject *subject, const struct box *box,
                         const struct volume_detail *detail, struct bodies *bodies,
                         struct error *err)
{
    bool ok = toolpaint_list(subject, &bodies->tools, err);
    bodies->count = MAX(bodies->tools.count, 1);
    for (int i = 0; ok && i < bodies->count; i++) {
        struct volume volume;
        ok = volume_init(&volume, box, detail, err)
             && fill_volume(subject, &bodies->tools, i, &volume, err)
             && skin_build(&bodies->skins[i], &volume, err);
        volume_free(&volume);
        bodies->point_count += bodies->skins[i].point_count;
    }
    return ok;
}

static bool paint_bodies(const struct bodies *bodies, const struct solid_marks *marks,
                         struct camera *camera, struct figure *figure, struct error *err)
{
    struct scene scene = { 0 };
    for (int i = 0; i < bodies->count; i++)
        camera_include(camera, &bodies->skins[i]);
    marks_include(marks, camera);
    double scale = camera_scale(camera, figure->body);
    bool ok = scene_reset(&scene, camera, OVERSAMPLING * scale, err);
    for (int i = 0; ok && i < bodies->count; i++)
        ok = scene_add(&scene, &bodies->skins[i],
                       bodies->tools.count > 0 ? toolpaint_colour(i) : COLOUR_RESIN, err);
    if (ok) {
        scene_shade_hollows(&scene);
        ok = marks_add_to_scene(marks, &scene, err)
             && scene_paint(&scene, figure->body, &figure->picture, err);
        marks_ring_small(marks, camera, figure);
        figure_scale_bar(figure, scale);
        figure_axes(figure, camera);
        toolpaint_legend(&bodies->tools, figure);
    }
    scene_free(&scene);
    return ok;
}

bool draw_solid(struct subject *subject, struct figure *figure, struct error *err)
{
    /* A field can be positive beyond the bounds of the part that it came from. */
    bool is_field = subject->kind == KIND_FIELD;
    const struct box *box = is_field ? &subject->box : &stack_header(subject->reader)->bounds;
    const struct volume_detail detail = {
        .most_cells = MOST_CELLS,
        .longest_side = MIN(MAX(figure->body.width, figure->body.height) / 2, MOST_CELLS_ALONG),
        .most_points = MOST_POINTS,
        .rows_per_cell = INT_MAX,
    };
    struct camera camera = camera_at(subject->request->azimuth, subject->request->elevation);
    struct bodies bodies = { 0 };
    struct solid_marks marks = { 0 };
    bool ok = build_bodies(subject, box, &detail, &bodies, err)
              && marks_read_solid(subject, box, &detail, &marks, err);
    if (!ok) {
        error_name_file(err, stack_name(subject->reader));
    } else if (bodies.point_count == 0) {
        figure_title(figure, "nothing is solid");
        report_warning(subject->reporter, "%s: nothing is solid", stack_name(subject->reader));
    } else {
        figure_title(figure, "%.5g x %.5g x %.5g %s, %d %s, %s", box_size(box, 0), box_size(box, 1),
                     box_size(box, 2), figure_unit(figure), subject->page_count,
                     subject->page_count == 1 ? "page" : "pages",
                     is_field ? "field above 0" : subject_kind_name(subject));
        ok = paint_bodies(&bodies, &marks, &camera, figure, err);
    }
    for (int i = 0; i < bodies.count; i++)
        skin_free(&bodies.skins[i]);
    solid_marks_free(&marks);
    return ok;
}
