/* Moving, mirroring and transposing runs. False means that memory ran out. */
#ifndef LITHOPIPE_RASTER_ARRANGE_H
#define LITHOPIPE_RASTER_ARRANGE_H

#include "raster/runs.h"

/* The image's top left pixel goes to (left, top) of a canvas, which is then mirrored. */
struct arrangement {
    int width;
    int height;
    int left;
    int top;
    bool mirrors_columns;
    bool mirrors_rows;
};

/* What falls outside the canvas is left out. */
bool runs_arrange(const struct runs *image, const struct arrangement *arrangement,
                  struct runs *canvas);

/* The same with the image's rows as columns. `scratch` only lends its memory. */
bool runs_arrange_transposed(const struct runs *image, const struct arrangement *arrangement,
                             struct runs *canvas, struct runs *scratch);

#endif
