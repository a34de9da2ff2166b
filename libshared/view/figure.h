/* A picture with a title above its body, and a scale bar and legend below. */
#ifndef LITHOPIPE_VIEW_FIGURE_H
#define LITHOPIPE_VIEW_FIGURE_H

#include "view/camera.h"
#include "view/ramp.h"

struct figure {
    struct picture picture;
    enum unit unit;
    int text_height;
    struct frame body;
};

bool figure_init(struct figure *figure, int width, int height, enum unit unit, struct error *err);

/* The unit as a label spells it. */
const char *figure_unit(const struct figure *figure);

/* The room that a caption takes above its frame. */
int figure_caption_height(const struct figure *figure);

/* Titles and captions shrink to fit. */
void figure_title(struct figure *figure, const char *format, ...) PRINTF_LIKE(2);
void figure_caption(struct figure *figure, struct frame frame, int room, const char *format, ...)
    PRINTF_LIKE(4);

/* `scale` is in pixels per unit. */
void figure_scale_bar(struct figure *figure, double scale);

/* Coverage needs none, and gets none. */
void figure_legend(struct figure *figure, const struct ramp *ramp);

/* Which way x, y and z point, in the legend's place. */
void figure_axes(struct figure *figure, const struct camera *camera);

#endif
