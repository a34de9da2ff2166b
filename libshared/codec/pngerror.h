/* libpng's reader, with its messages caught instead of printed. */
#ifndef LITHOPIPE_CODEC_PNGERROR_H
#define LITHOPIPE_CODEC_PNGERROR_H

#include <png.h>

#include "base/error.h"

/* An error fills `err` and then jumps to png_jmpbuf. NULL without memory. */
png_structp png_reader_create(struct error *err);

#endif
