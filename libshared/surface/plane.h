/* One layer as samples, with y rising and a void border of one sample. */
#ifndef LITHOPIPE_SURFACE_PLANE_H
#define LITHOPIPE_SURFACE_PLANE_H

#include "stack/page.h"

struct sample_plane {
    int width; /* with the border */
    int height;
    size_t stride;
    uint8_t *solid; /* 0 or SOLID; rows can be read for eight bytes beyond their ends */
    float *values;  /* above the level, and infinite in the border; NULL for masks */
};

/* The plane starts void. Free it whatever the result. */
bool sample_plane_open(struct sample_plane *plane, const struct layer *layer, struct error *err);

bool sample_plane_load(struct sample_plane *plane, const struct page *page, double level,
                       struct error *err);
void sample_plane_clear(struct sample_plane *plane);
void sample_plane_free(struct sample_plane *plane);

#endif
