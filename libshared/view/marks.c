#include "view/marks.h"

#include <stdlib.h>

#include "base/array.h"
#include "mesh/vector.h"

enum {
    RING_SIDES = 20
};

/* Slivers of a pixel that only rounding has put there are not marks. */
#define LEAST_SHARE 1e-9

static double ring_radius(const struct figure *figure)
{
    return 0.75 * figure->text_height;
}

static void draw_ring(struct figure *figure, const double centre[2])
{
    double radius = ring_radius(figure);
    double from[2] = { centre[0] + radius, centre[1] };
    for (int side = 1; side <= RING_SIDES; side++) {
        double angle = 2 * M_PI * side / RING_SIDES;
        const double to[2] = { centre[0] + radius * cos(angle), centre[1] + radius * sin(angle) };
        picture_line(&figure->picture, from, to, radius / 5, COLOUR_MARK);
        from[0] = to[0];
        from[1] = to[1];
    }
}

static bool add_to_overlays(struct stack_reader *reader, const struct marked_panel *panels,
                            struct panel *overlays, int count, struct error *err)
{
    struct page page = { 0 };
    bool is_end = false;
    bool ok = stack_read(reader, &page, &is_end, err);
    for (; ok && !is_end; ok = stack_read(reader, &page, &is_end, err)) {
        for (int i = 0; i < count; i++) {
            double height = (panels[i].point[2] - page.layer.z) / page.layer.dz + GRID_TOLERANCE;
            if (overlays[i].axes[1] == 2)
                panel_add_cut(&overlays[i], &page, panels[i].point);
            else if (height >= -0.5 && height < 0.5)
                panel_add_page(&overlays[i], &page);
        }
    }
    page_free(&page);
    return ok;
}

/* A pixel with any share of a mark takes its full colour, so that shrinking loses none. */
static bool paint_overlay(const struct panel *overlay, struct figure *figure)
{
    const struct frame *frame = &overlay->frame;
    struct runs mask = { 0 };
    struct regions regions = { 0 };
    uint8_t *pixels = array_new((size_t)frame->width, 1);
    bool ok = pixels && runs_reset(&mask, frame->width, frame->height);
    for (int y = 0; ok && y < frame->height; y++) {
        for (int x = 0; x < frame->width; x++) {
            pixels[x] = overlay->sums[(size_t)y * frame->width + x] > LEAST_SHARE ? SOLID : 0;
            if (pixels[x] != 0)
                picture_blend(&figure->picture, frame->left + x, frame->top + y, COLOUR_MARK, 1);
        }
        ok = runs_add_pixels(&mask, pixels);
    }
    ok = ok && regions_find(&regions, &mask, (struct region_rule){ .joins_diagonals = true });
    for (size_t i = 0; ok && i < regions.count; i++) {
        const struct extent *extent = &regions.items[i].extent;
        const double centre[2] = { frame->left + (extent->left + extent->right) / 2.0,
                                   frame->top + (extent->top + extent->bottom) / 2.0 };
        if (MAX(extent->right - extent->left, extent->bottom - extent->top) < ring_radius(figure))
            draw_ring(figure, centre);
    }
    free(pixels);
    runs_free(&mask);
    regions_free(&regions);
    return ok;
}

bool marks_paint_panels(const struct subject *subject, const struct marked_panel *panels, int count,
                        struct figure *figure, struct error *err)
{
    if (!subject->marks)
        return true;
    struct panel *overlays = array_new((size_t)count, sizeof *overlays);
    if (!overlays)
        return FAIL_MEMORY(err);
    bool ok = true;
    for (int i = 0; ok && i < count; i++)
        ok = panel_reset_like(&overlays[i], panels[i].panel, err);
    ok = ok && add_to_overlays(subject->marks, panels, overlays, count, err);
    for (int i = 0; i < count; i++) {
        ok = ok && (paint_overlay(&overlays[i], figure) || FAIL_MEMORY(err));
        panel_free(&overlays[i]);
    }
    free(overlays);
    return ok;
}

static bool fill_volume(struct stack_reader *reader, struct volume *volume,
                        struct components *components, struct error *err)
{
    struct page page = { 0 };
    bool is_end = false;
    bool ok = stack_read(reader, &page, &is_end, err);
    while (ok && !is_end) {
        volume_add(volume, &page.layer, &page.runs);
        ok = (components_add(components, &page.runs) || FAIL_MEMORY(err))
             && stack_read(reader, &page, &is_end, err);
    }
    page_free(&page);
    return ok && volume_finish(volume, err);
}

bool marks_read_solid(const struct subject *subject, const struct box *box,
                      const struct volume_detail *detail, struct solid_marks *marks,
                      struct error *err)
{
    if (!subject->marks)
        return true;
    marks->first = *stack_first_layer(subject->marks);
    marks->components.rule.joins_diagonals = true;
    struct volume volume;
    bool ok = volume_init(&volume, box, detail, err)
              && fill_volume(subject->marks, &volume, &marks->components, err)
              && skin_build(&marks->skin, &volume, err);
    marks->cell = fmax(fmax(volume.pitch[0], volume.pitch[1]), volume.pitch[2]);
    volume_free(&volume);
    return ok;
}

/* A voxel of the mark, along the camera's axes. */
static void turn_mark(const struct solid_marks *marks, const struct component *mark,
                      const struct camera *camera, double turned[3])
{
    const struct layer *first = &marks->first;
    const double point[3] = { grid_x(&first->grid, mark->inside[0]),
                              grid_y(&first->grid, mark->inside[1]),
                              first->z + mark->inside[2] * first->dz };
    for (int axis = 0; axis < 3; axis++)
        turned[axis] = vector_dot(camera->axes[axis], point);
}

void marks_include(const struct solid_marks *marks, struct camera *camera)
{
    camera_include(camera, &marks->skin);
    for (size_t i = 0; i < marks->components.count; i++) {
        double turned[3];
        turn_mark(marks, &marks->components.items[i], camera, turned);
        box_include(&camera->seen, turned);
    }
}

bool marks_add_to_scene(const struct solid_marks *marks, struct scene *scene, struct error *err)
{
    if (marks->skin.point_count == 0)
        return true;
    struct scene own = { 0 };
    bool ok = scene_reset(&own, &scene->camera, scene->scale, err)
              && scene_add(&own, &marks->skin, COLOUR_MARK, err)
              && scene_show_through(scene, &own, 2 * marks->cell, err);
    scene_free(&own);
    return ok;
}

void marks_ring_small(const struct solid_marks *marks, const struct camera *camera,
                      struct figure *figure)
{
    const struct grid *grid = &marks->first.grid;
    const struct frame *body = &figure->body;
    double scale = camera_scale(camera, *body);
    for (size_t i = 0; i < marks->components.count; i++) {
        const struct component *mark = &marks->components.items[i];
        double volume = (double)mark->voxels * grid->dx * grid->dy * marks->first.dz;
        if (!components_is_whole(&marks->components, i)
            || cbrt(volume) * scale >= ring_radius(figure))
            continue;
        double turned[3];
        turn_mark(marks, mark, camera, turned);
        double across = turned[0] - box_middle(&camera->seen, 0);
        double up = turned[1] - box_middle(&camera->seen, 1);
        const double centre[2] = { body->left + body->width / 2.0 + across * scale,
                                   body->top + body->height / 2.0 - up * scale };
        draw_ring(figure, centre);
        picture_fill(&figure->picture,
                     (struct frame){ (int)lrint(centre[0]) - 1, (int)lrint(centre[1]) - 1, 2, 2 },
                     COLOUR_MARK);
    }
}

void solid_marks_free(struct solid_marks *marks)
{
    skin_free(&marks->skin);
    components_free(&marks->components);
}
