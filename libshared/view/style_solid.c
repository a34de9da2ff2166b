/* The shaded 3D view. */
#include <limits.h>

#include "base/array.h"
#include "view/marks.h"
#include "view/styles.h"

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

static bool fill_volume(struct subject *subject, struct volume *volume, struct error *err)
{
    struct page *page = &subject->page;
    while (subject_next(subject, err)) {
        if (!subject_unpack(subject, page, err))
            return false;
        if (subject->kind == KIND_FIELD && !threshold_field(page, &page->runs))
            return FAIL_MEMORY(err);
        volume_add(volume, &page->layer, &page->runs);
    }
    return !subject->has_failed && volume_finish(volume, err);
}

static bool paint_skin(const struct skin *skin, const struct solid_marks *marks,
                       struct camera *camera, struct figure *figure, struct error *err)
{
    struct scene scene = { 0 };
    camera_include(camera, skin);
    marks_include(marks, camera);
    double scale = camera_scale(camera, figure->body);
    bool ok = scene_reset(&scene, camera, OVERSAMPLING * scale, err)
              && scene_add(&scene, skin, COLOUR_RESIN, err);
    if (ok) {
        scene_shade_hollows(&scene);
        ok = marks_add_to_scene(marks, &scene, err)
             && scene_paint(&scene, figure->body, &figure->picture, err);
        marks_ring_small(marks, camera, figure);
        figure_scale_bar(figure, scale);
        figure_axes(figure, camera);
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
    struct volume volume;
    struct skin skin = { 0 };
    struct solid_marks marks = { 0 };
    bool ok = volume_init(&volume, box, &detail, err) && fill_volume(subject, &volume, err)
              && skin_build(&skin, &volume, err);
    volume_free(&volume);
    ok = ok && marks_read_solid(subject, box, &detail, &marks, err);
    if (!ok) {
        error_name_file(err, stack_name(subject->reader));
    } else if (skin.point_count == 0) {
        figure_title(figure, "nothing is solid");
        report_warning(subject->reporter, "%s: nothing is solid", stack_name(subject->reader));
    } else {
        figure_title(figure, "%.5g x %.5g x %.5g %s, %d %s, %s", box_size(box, 0), box_size(box, 1),
                     box_size(box, 2), figure_unit(figure), subject->page_count,
                     subject->page_count == 1 ? "page" : "pages",
                     is_field ? "field above 0" : page_kind_names[subject->kind]);
        ok = paint_skin(&skin, &marks, &camera, figure, err);
    }
    skin_free(&skin);
    solid_marks_free(&marks);
    return ok;
}
