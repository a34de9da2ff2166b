/*
 * How long resin takes to flow under a cured band when the part rises by one layer: Hele-Shaw flow,
 * as in Mao et al., "Multiscale Stereolithography Using Shaped Beams".
 */
#ifndef LITHOPIPE_CARVE_RECOAT_H
#define LITHOPIPE_CARVE_RECOAT_H

#include "machine/laser.h"
#include "morph/algebra.h"
#include "stack/page.h"

/* The band's width and the layer are in any one unit. */
double recoat_flow_seconds(const struct laser_printer *printer, double band, double layer);

/* The band under which the flow takes as long as the move up and down. */
double recoat_widest_band(const struct laser_printer *printer, double layer);

/* The diameter of the largest disc in the mask, rounded up to an even number of pixels. */
double mask_widest_band(struct algebra *algebra, const struct runs *mask, struct runs *scratch);

/* Whether beamcarve made the page, for a vat. Its first page does not recoat, but has this sign. */
bool page_is_beam_carved(const struct page *page);

#endif
