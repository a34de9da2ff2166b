/* A parallel projection with z up, so that one scale holds all over the picture. */
#ifndef LITHOPIPE_VIEW_CAMERA_H
#define LITHOPIPE_VIEW_CAMERA_H

#include "view/picture.h"
#include "view/skin.h"

/* The three-quarter view. */
#define CAMERA_AZIMUTH 30.0
#define CAMERA_ELEVATION 25.0

struct camera {
    double axes[3][3]; /* to the right, upward, and toward the eye */
    struct box seen;   /* what must fit, along those axes */
};

/* Degrees. Azimuth 0 looks from the front (-y) and 90 from the right (+x). Elevation 90 is above.
 */
struct camera camera_at(double azimuth, double elevation);

void camera_include(struct camera *camera, const struct skin *skin);

/* The pixels per unit at which all that was included just fits the frame. */
double camera_scale(const struct camera *camera, struct frame frame);

#endif
