/* A second stack, such as the findings of a check, drawn over the subject where it lies. */
#ifndef LITHOPIPE_VIEW_MARKS_H
#define LITHOPIPE_VIEW_MARKS_H

#include "regions/components.h"
#include "view/figure.h"
#include "view/scene.h"
#include "view/subject.h"

#define COLOUR_MARK ((struct colour){ { 240, 30, 230 } })

/* One of the subject's panels, and a point of the plane that it shows. */
struct marked_panel {
    const struct panel *panel;
    double point[3];
};

/* Reads the subject's marks, if it has any, and paints them over panels that are painted. */
bool marks_paint_panels(const struct subject *subject, const struct marked_panel *panels, int count,
                        struct figure *figure, struct error *err);

/* Zero-initialise it. */
struct solid_marks {
    struct layer first;
    struct skin skin;
    double cell; /* the longest side of the cells that the skin was made from */
    struct components components;
};

/* Reads the subject's marks, if it has any, for a 3D view. */
bool marks_read_solid(const struct subject *subject, const struct box *box,
                      const struct volume_detail *detail, struct solid_marks *marks,
                      struct error *err);

/* Even the marks that are too small to have a skin must fit the picture. */
void marks_include(const struct solid_marks *marks, struct camera *camera);

/* Adds them to a finished scene, whose camera has included them. */
bool marks_add_to_scene(const struct solid_marks *marks, struct scene *scene, struct error *err);

/* Points out those that are too small to be noticed in a painted scene. */
void marks_ring_small(const struct solid_marks *marks, const struct camera *camera,
                      struct figure *figure);

void solid_marks_free(struct solid_marks *marks);

#endif
