/* A short cut for plain grey PNGs. libdeflate copies long runs many times faster than libpng's
 * zlib. */
#ifndef LITHOPIPE_EXPOSE_QUICKPNG_H
#define LITHOPIPE_EXPOSE_QUICKPNG_H

#include "base/bytes.h"
#include "raster/runs.h"

/*
 * The image has been reset to the size that the PNG must have. False, with the image as it was,
 * for anything unusual or wrong, which libpng can then read or name.
 */
bool quickpng_decode(const struct bytes *coded, struct runs *image);

#endif
