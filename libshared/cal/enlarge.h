/* How wide columns reach the projector's finer pixels: interpolated linearly, as emit-mask does. */
#ifndef LITHOPIPE_CAL_ENLARGE_H
#define LITHOPIPE_CAL_ENLARGE_H

#include "cal/light.h"

/* The pixels that take light from these columns. */
struct frame_range enlarged_range(const struct light_model *model, struct frame_range columns);

/* Sets the pixels of that range from the columns' values. */
void enlarge_row(const struct light_model *model, struct frame_range columns,
                 const struct lanes *values, struct lanes *pixels);

/* Its transpose. */
void enlarge_collect_row(const struct light_model *model, struct frame_range columns,
                         const struct lanes *pixels, struct lanes *values);

#endif
