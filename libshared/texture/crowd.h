/* All textures that have their place, to keep the next one away from them. */
#ifndef LITHOPIPE_TEXTURE_CROWD_H
#define LITHOPIPE_TEXTURE_CROWD_H

#include "texture/buckets.h"
#include "texture/figure.h"

/* In the surface's frame. */
struct member {
    int layer;
    struct xy root;
    struct xy outward; /* 0 if it is not known */
    struct xy middle;  /* of a circle around its lines */
    double radius;
    size_t first_line;
    size_t line_count;
};

/* Zero-initialise it. */
struct crowd {
    double rise;
    struct member *members;
    size_t count;
    struct polylines lines;
    struct buckets buckets;
    double largest_radius;
    size_t capacity;
};

/*
 * Begins with the textures that the stream has, and makes room for more. `reach` is about how far
 * apart the roots of two that conflict may be.
 */
bool crowd_start(struct crowd *crowd, struct walls *walls, size_t most_more, double reach,
                 struct error *err);

/* Adds the figure as the last member, unless that would bring it within `gap` of another. */
bool crowd_admit(struct crowd *crowd, const struct figure *figure, double gap);

/* Whether a member is within `gap` of another. */
bool crowd_presses(struct crowd *crowd, size_t index, double gap);

void crowd_free(struct crowd *crowd);

#endif
