/* Elephant-foot compensation: the over-exposed first layers are drawn smaller. */
#ifndef LITHOPIPE_MASK_FOOT_H
#define LITHOPIPE_MASK_FOOT_H

#include "morph/disc.h"

/* Whether the disc is large enough to take a pixel off. */
bool foot_has_effect(const struct disc *disc);

/*
 * Shrinks a mask or grey image by the disc. Features that would be left narrower than `least_width`
 * keep their full size, and stay joined to the rest. False means that memory ran out.
 */
bool foot_compensate(struct runs *image, const struct disc *disc, double least_width);

#endif
