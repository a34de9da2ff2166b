/* The strokes of a texture that is 1 long. x runs out from the wall, and y along it to the left. */
#ifndef LITHOPIPE_TEXTURE_SHAPE_H
#define LITHOPIPE_TEXTURE_SHAPE_H

#include "base/error.h"
#include "hatch/polylines.h"

enum {
    SHAPE_MOST_POINTS = 256
};

enum texture_type {
    TEXTURE_BAR,
    TEXTURE_HOOK,
    TEXTURE_TRIANGLE,
    TEXTURE_TRICROSS,
    TEXTURE_OWN, /* from the user's file */
    TEXTURE_TYPES
};

/* The types before TEXTURE_OWN, with NULL after them. */
extern const char *const texture_type_names[];

/* A point with x = 0 is a foot. Only the ends of a stroke are feet, and the first point is one. */
struct shape {
    int count;
    struct shape_point {
        struct xy at;
        bool starts_stroke;
    } points[SHAPE_MOST_POINTS];
};

static inline bool shape_has_foot_at(const struct shape *shape, int index)
{
    return shape->points[index].at.x == 0;
}

/* Not for TEXTURE_OWN. */
void shape_make(enum texture_type type, struct shape *shape);

/* A table of x, y and perhaps path, at any scale. Refuses a stroke that nothing holds. */
bool shape_load(const char *path, struct shape *shape, struct error *err);

#endif
