/* Searches in the outlines of a surface. They are fastest if the layers come roughly in order. */
#ifndef LITHOPIPE_TEXTURE_WALLS_H
#define LITHOPIPE_TEXTURE_WALLS_H

#include "hatch/edges.h"
#include "texture/segment.h"
#include "texture/surface.h"

/* Set the surface and perhaps the span, and leave the rest zero. It is for one thread. */
struct walls {
    const struct sliced_surface *surface;
    int span; /* of the layers that one piece of work goes through, if that is many */

    struct kept_layer {
        struct edges edges;
        int page; /* its layer, from 1 */
    } * kept;
    int kept_count;
    bool has_failed; /* memory ran out at some time, and edges were missing */
};

/* A point of an outline. There is none if the edge is NULL. */
struct contact {
    const struct edge *edge;
    struct xy at;
};

static inline struct xy edge_outward(const struct edge *edge)
{
    return (struct xy){ edge->direction.y, -edge->direction.x };
}

/* NULL beyond the stack. It lasts until a layer 64 or more away is asked for. */
struct edges *walls_layer(struct walls *walls, int layer);

/* The nearest point within reach, on an edge that does not face against `facing`, which may be 0.
 */
struct contact wall_nearest(struct edges *edges, struct xy point, struct xy facing, double reach);

/*
 * Along the line point + t * direction, for t from `least` to `most`: the t nearest to 0 at which
 * the line leaves the solid. NAN if there is none. Here and above, `edges` may be NULL.
 */
double wall_exit(struct edges *edges, struct xy point, struct xy direction, double least,
                 double most);

bool wall_encloses(struct edges *edges, struct xy point, double page_width);

/* The outward normal of the chord between the points that are `reach` away along the outline. */
struct xy wall_rough_normal(const struct edges *edges, struct contact contact, double reach);

/* The outward normal, over as long a stretch as is smooth. `grain` is the size of a pixel. */
struct xy wall_normal(const struct edges *edges, struct contact contact, double grain);

void walls_free(struct walls *walls);

#endif
