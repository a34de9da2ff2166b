/* The run-length code of a layer in Elegoo's GOO format. */
#ifndef LITHOPIPE_CODEC_GOORLE_H
#define LITHOPIPE_CODEC_GOORLE_H

#include "base/bytes.h"
#include "raster/runs.h"

/* Appends the start byte, runs that cover every pixel, and the checksum. */
void goorle_encode(const struct runs *image, struct bytes *out);

#endif
