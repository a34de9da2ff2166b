/* Whether a part suits the vial and the projector. */
#ifndef LITHOPIPE_CAL_FIT_H
#define LITHOPIPE_CAL_FIT_H

#include "cal/setup.h"

/* How far from the axis the mask's furthest pixel is centred. */
double cal_slice_radius(const struct cal_setup *setup, const struct page *mask);

/* Refuses a part that reaches further than the light, and names the scale that would fit. */
bool cal_check_radius(const struct cal_setup *setup, double radius, enum unit unit,
                      struct error *err);

/*
 * Refuses a part that is too wide or too tall, and gives a radius that holds it. It may look
 * through the stack and rewind it.
 */
bool cal_check_fit(const struct cal_setup *setup, struct stack_reader *reader, double *reach,
                   struct error *err);

/* Warns of what mixes the slices on this machine, which the scores know nothing of. */
void cal_warn_of_mixing(const struct cal_setup *setup, const struct stack_reader *reader,
                        const struct reporter *reporter);

#endif
