/* Between a mask and the bytes of its 1-bit rows, leftmost pixel in the top bit. Both are runs. */
#ifndef LITHOPIPE_RASTER_BITS_H
#define LITHOPIPE_RASTER_BITS_H

#include "raster/runs.h"

/* False means that memory ran out. */
bool bits_pack(const struct runs *mask, struct runs *octets);

/* Bits beyond `width` are padding, whatever their value. */
bool bits_unpack(const struct runs *octets, int width, struct runs *mask);

#endif
