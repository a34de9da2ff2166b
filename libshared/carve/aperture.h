/*
 * Grids of spots on masks. All is reckoned from the first spot, which is the top left one. The
 * pattern's middle is (columns - 1) / 2 pitches to its right, and (rows - 1) / 2 pitches below it.
 */
#ifndef LITHOPIPE_CARVE_APERTURE_H
#define LITHOPIPE_CARVE_APERTURE_H

#include "machine/tool.h"
#include "morph/algebra.h"

/* Refuses a pitch that is not a whole number of pixels, and names a pixel that would do. */
bool aperture_check_pitch(const struct aperture *aperture, const struct grid *grid,
                          struct error *err);

/* Here and below the result is not an operand. Where the first spot has all the others inside. */
void aperture_fits(const struct runs *mask, const struct aperture *aperture,
                   struct algebra *algebra, struct runs *result);

/* Those of the places, taken in reading order, whose patterns meet no earlier one. */
void aperture_tile(const struct runs *places, const struct aperture *aperture,
                   struct algebra *algebra, struct runs *result);

/* All that the spots cure while the first one cures a region. */
void aperture_copies(const struct runs *first, const struct aperture *aperture,
                     struct algebra *algebra, struct runs *result);

/*
 * The region that the first spot scans, such that its copies at the other spots give exactly the
 * mask. Copies that meet end to end overlap by about `spot_width`, the page's width, since round
 * ends would only touch. False if there is no such region, or if algebra->has_failed.
 */
bool aperture_first_spots(const struct runs *mask, const struct aperture *aperture,
                          double spot_width, struct algebra *algebra, struct runs *result);

/*
 * Takes from the first spot's region the tails that are too narrow for it. They come of the tiling,
 * not of the part, and a line along one would cure up to a radius beyond the surface.
 */
void aperture_drop_tails(struct runs *first, double spot_width, struct algebra *algebra);

#endif
