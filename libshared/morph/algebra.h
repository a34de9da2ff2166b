/* Chains of operations on masks of one grid, in place, with one check for memory at the end. */
#ifndef LITHOPIPE_MORPH_ALGEBRA_H
#define LITHOPIPE_MORPH_ALGEBRA_H

#include "morph/disc.h"
#include "raster/combine.h"
#include "stack/grid.h"

/* Set the grid and leave the rest zero. */
struct algebra {
    struct grid grid;
    bool has_failed; /* memory ran out; from then on nothing is done, and no mask may be read */
    struct disc_workspace workspace;
    struct runs scratch;
};

/* The result comes first, and may be an operand too. */
void mask_clear(struct algebra *algebra, struct runs *result);
void mask_rectangle(struct algebra *algebra, struct runs *result, const struct extent *extent);
void mask_copy(struct algebra *algebra, struct runs *result, const struct runs *mask);
void mask_and(struct algebra *algebra, struct runs *result, const struct runs *other);
void mask_or(struct algebra *algebra, struct runs *result, const struct runs *other);
void mask_sub(struct algebra *algebra, struct runs *result, const struct runs *other);

/* A radius below one pixel, or below zero, changes nothing. */
void mask_erode(struct algebra *algebra, struct runs *result, const struct runs *mask,
                double radius);
void mask_dilate(struct algebra *algebra, struct runs *result, const struct runs *mask,
                 double radius);

/* True too after a failure. */
bool mask_is_empty(const struct algebra *algebra, const struct runs *mask);

/* The larger of the two pitches. */
double algebra_pixel(const struct algebra *algebra);

bool algebra_check(const struct algebra *algebra, struct error *err);
void algebra_free(struct algebra *algebra);

#endif
