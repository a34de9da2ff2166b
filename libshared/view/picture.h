/* A colour picture in memory, and its PNG file. */
#ifndef LITHOPIPE_VIEW_PICTURE_H
#define LITHOPIPE_VIEW_PICTURE_H

#include "base/bytes.h"

/* Zero-initialise it. */
struct picture {
    int width;
    int height;
    uint8_t *rgb; /* three bytes a pixel, top row first */
};

struct colour {
    uint8_t rgb[3];
};

/* Pixels of a picture, counted from its top left corner. */
struct frame {
    int left;
    int top;
    int width;
    int height;
};

#define COLOUR_GROUND ((struct colour){ { 30, 33, 40 } })

/* A share of 0 gives `from`, and 1 gives `to`. */
struct colour colour_mix(struct colour from, struct colour to, double share);

/* Replaces the picture with one of bare ground. */
bool picture_reset(struct picture *picture, int width, int height, struct error *err);

static inline uint8_t *picture_at(const struct picture *picture, int x, int y)
{
    return picture->rgb + 3 * ((size_t)y * picture->width + x);
}

/* These two leave out what falls outside the picture. */
void picture_blend(struct picture *picture, int x, int y, struct colour colour, double opacity);
void picture_fill(struct picture *picture, struct frame frame, struct colour colour);

/* A smooth line with round ends. The centre of the top left pixel is (0.5, 0.5). */
void picture_line(struct picture *picture, const double from[2], const double to[2],
                  double thickness, struct colour colour);

/* Appends the picture as an RGB PNG file. */
bool picture_to_png(const struct picture *picture, struct bytes *png, struct error *err);

void picture_free(struct picture *picture);

#endif
