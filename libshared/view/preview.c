#include "view/preview.h"

#include <stdlib.h>

#include "base/array.h"
#include "view/scene.h"

/* A scene is drawn this much finer than its picture, and serves again down to the lesser ratio. */
#define OVERSAMPLING 1.5
#define LEAST_OVERSAMPLING 1.0

struct preview {
    struct volume volume; /* freed once the skin is built */
    struct skin skin;
    struct camera camera;
    struct scene scene;
};

bool preview_create(struct preview **preview, const struct box *bounds, struct error *err)
{
    const struct volume_detail detail = {
        .most_cells = 600000,
        .longest_side = 160,
        .most_points = 200000,
        .rows_per_cell = 8,
    };
    *preview = calloc(1, sizeof **preview);
    if (!*preview)
        return FAIL_MEMORY(err);
    (*preview)->camera = camera_at(CAMERA_AZIMUTH, CAMERA_ELEVATION);
    return volume_init(&(*preview)->volume, bounds, &detail, err);
}

void preview_add(struct preview *preview, const struct page *page)
{
    if (preview->volume.cells)
        volume_add(&preview->volume, &page->layer, &page->runs);
}

static bool build_skin(struct preview *preview, struct error *err)
{
    if (!preview->volume.cells)
        return true;
    if (!volume_finish(&preview->volume, err) || !skin_build(&preview->skin, &preview->volume, err))
        return false;
    volume_free(&preview->volume);
    camera_include(&preview->camera, &preview->skin);
    return true;
}

bool preview_draw(struct preview *preview, int width, int height, struct picture *picture,
                  struct error *err)
{
    if (!build_skin(preview, err) || !picture_reset(picture, width, height, err))
        return false;
    if (preview->skin.point_count == 0)
        return true;
    int margin = MIN(width, height) / 20;
    struct frame frame = { margin, margin, width - 2 * margin, height - 2 * margin };
    double scale = camera_scale(&preview->camera, frame);
    if (preview->scene.scale < LEAST_OVERSAMPLING * scale
        && !(scene_reset(&preview->scene, &preview->camera, OVERSAMPLING * scale, err)
             && scene_add(&preview->scene, &preview->skin, COLOUR_RESIN, err)))
        return false;
    return scene_paint(&preview->scene, frame, picture, err);
}

void preview_free(struct preview *preview)
{
    if (!preview)
        return;
    volume_free(&preview->volume);
    skin_free(&preview->skin);
    scene_free(&preview->scene);
    free(preview);
}
