/* Lit surfaces with the hidden parts removed, held at a finer scale than the picture will have. */
#ifndef LITHOPIPE_VIEW_SCENE_H
#define LITHOPIPE_VIEW_SCENE_H

#include "view/camera.h"

#define COLOUR_RESIN ((struct colour){ { 250, 170, 70 } })

enum {
    SCENE_MOST_COLOURS = 16
};

/* Zero-initialise it. */
struct scene {
    struct camera camera;
    double scale; /* samples per unit */
    int width;
    int height;
    /* Nearness, colour number and light, from the top bits down, so the greatest wins. 0 is void.
     */
    int32_t *samples;
    struct colour colours[SCENE_MOST_COLOURS];
    int colour_count;
};

/* Starts an empty scene. The camera must have included every skin that will be added. */
bool scene_reset(struct scene *scene, const struct camera *camera, double scale, struct error *err);

bool scene_add(struct scene *scene, const struct skin *skin, struct colour colour,
               struct error *err);

/* Darkens what lies behind its surroundings, which sets parallel faces apart. */
void scene_shade_hollows(struct scene *scene);

/*
 * Adds a scene of one colour, with the same camera and scale, so that all of it is seen. Where it
 * lies more than `depth` behind a surface, it takes on some of that surface's light and colour.
 */
bool scene_show_through(struct scene *scene, const struct scene *other, double depth,
                        struct error *err);

/* Paints the scene in the middle of a frame within the picture, at camera_scale. */
bool scene_paint(const struct scene *scene, struct frame frame, struct picture *picture,
                 struct error *err);

void scene_free(struct scene *scene);

#endif
