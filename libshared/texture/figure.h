/* One texture as lines in its layer, with its feet in the wall. */
#ifndef LITHOPIPE_TEXTURE_FIGURE_H
#define LITHOPIPE_TEXTURE_FIGURE_H

#include "texture/cloud.h"
#include "texture/walls.h"

/* In the surface's frame. */
struct figure {
    const struct shape *shape;
    int layer;
    struct xy root;
    struct xy outward;
    struct xy visible[SHAPE_MOST_POINTS]; /* with the feet on the wall's face */
    struct xy points[SHAPE_MOST_POINTS];  /* with the feet sunk into it */
};

/* The texture has a direction and a depth. False if a foot finds no wall to sink into. */
bool figure_draw(struct figure *figure, struct walls *walls, const struct shape *shape,
                 const struct texture *texture, int layer);

/* How many layers up and down figure_meets_wall looks at. */
int figure_layers_near(const struct sliced_surface *surface, double clearance);

/* Whether it runs into a wall, or comes within the clearance of one that it does not stand on. */
bool figure_meets_wall(const struct figure *figure, struct walls *walls, double clearance);

#endif
