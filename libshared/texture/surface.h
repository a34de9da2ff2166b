/*
 * A part's surface as the outline of each layer, and the frame that this folder works in: x and y
 * as the model's, but from the page's top left corner, z from the middle of the first layer, and
 * all in units of the smaller pixel pitch. Outlines have the solid on their left.
 */
#ifndef LITHOPIPE_TEXTURE_SURFACE_H
#define LITHOPIPE_TEXTURE_SURFACE_H

#include "hatch/polylines.h"
#include "stack/reader.h"

struct section {
    double z;
    struct polylines outline;
    struct polylines textures; /* that the stream has already */
};

/* Zero-initialise it. */
struct sliced_surface {
    struct layer first;
    double pixel;   /* the frame's unit */
    double grain;   /* the larger pitch, in the frame: what an outline may be off by, twice over */
    double rise;    /* from one layer to the next, in the frame */
    struct xy page; /* its size, in the frame */
    struct section *sections;
    int count;
    double perimeter;          /* of all outlines together */
    char tool[TOOL_NAME_SIZE]; /* of the first path that is no texture, or "" */
    double tool_width;
    size_t capacity;
};

/* Refuses a stream whose raster is not the whole solid. */
bool sliced_surface_read(struct sliced_surface *surface, struct stack_reader *reader,
                         struct error *err);

static inline struct xy surface_from_model(const struct sliced_surface *surface,
                                           const double point[2])
{
    return (struct xy){ (point[0] - surface->first.grid.x0) / surface->pixel,
                        (point[1] - surface->first.grid.y0) / surface->pixel };
}

static inline struct xy surface_to_model(const struct sliced_surface *surface, struct xy point)
{
    return (struct xy){ surface->first.grid.x0 + point.x * surface->pixel,
                        surface->first.grid.y0 + point.y * surface->pixel };
}

void sliced_surface_free(struct sliced_surface *surface);

#endif
