/* Textures as a list, in the model's coordinates, and the table that holds it. See texturize(1). */
#ifndef LITHOPIPE_TEXTURE_CLOUD_H
#define LITHOPIPE_TEXTURE_CLOUD_H

#include "base/bytes.h"
#include "base/length.h"
#include "texture/shape.h"

enum {
    CLOUD_FORMAT_VERSION = 1
};

#define TEXTURE_MOST_ANGLE 75

struct texture {
    enum texture_type type;
    int line;         /* in the file that it came from, or 0 */
    double root[3];   /* on the surface */
    double direction; /* of the wall's outward normal, in degrees from x towards y; or NAN */
    double length;
    double angle; /* from that normal, in the same sense */
    double depth; /* to which it goes into the wall; or NAN */
};

/* Zero-initialise it. */
struct cloud {
    struct texture *items;
    size_t count;
    size_t capacity;
};

bool cloud_add(struct cloud *cloud, const struct texture *texture, struct error *err);

/* Lengths come in `unit`. Directions and depths that the table leaves open are NAN. */
bool cloud_load(const char *path, enum unit unit, struct cloud *cloud, struct error *err);

void cloud_format(const struct cloud *cloud, enum unit unit, struct bytes *out);
void cloud_free(struct cloud *cloud);

#endif
