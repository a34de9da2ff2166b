/* Points in a plane, as paths hold them. */
#ifndef LITHOPIPE_BASE_POINT_H
#define LITHOPIPE_BASE_POINT_H

#include <math.h>

static inline double point_distance(const double a[2], const double b[2])
{
    return sqrt((b[0] - a[0]) * (b[0] - a[0]) + (b[1] - a[1]) * (b[1] - a[1]));
}

#endif
