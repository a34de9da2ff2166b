/*
 * Where things lie on the projector's canvas. Frames are drawn upright, with z up and u to the
 * right, and only then mirrored and turned as the profile says.
 */
#ifndef LITHOPIPE_FRAMES_CANVAS_H
#define LITHOPIPE_FRAMES_CANVAS_H

#include "machine/axial.h"
#include "raster/runs.h"

/* A place on the upright canvas, in pixels from its top left corner. */
struct canvas_point {
    double column;
    double row;
};

/* In mm: u across the vial's axis, and h along it from the part's middle. */
struct vial_point {
    double u;
    double h;
};

struct canvas {
    int width; /* upright */
    int height;
    double pixel;
    struct canvas_point origin; /* of u and h */
    double tilt_cos;
    double tilt_sin;
    int up;
    bool is_mirrored;
};

struct canvas canvas_of(const struct axial_printer *printer);

struct canvas_point canvas_from_vial(const struct canvas *canvas, struct vial_point point);

/* What the centre of a pixel shows. */
struct vial_point canvas_to_vial(const struct canvas *canvas, int column, int row);

struct extent canvas_whole(const struct canvas *canvas);

/* Where a window of the upright canvas is in the projector's image. */
struct extent canvas_turn_window(const struct canvas *canvas, struct extent window);

/* Copies a window's pixels into the projector's image, and leaves the rest of that alone. */
void canvas_turn_pixels(const struct canvas *canvas, struct extent window, const uint8_t *pixels,
                        uint8_t *image);

#endif
