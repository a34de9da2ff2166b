/* An axis-aligned box. */
#ifndef LITHOPIPE_BASE_BOX_H
#define LITHOPIPE_BASE_BOX_H

#include <math.h>
#include <stdbool.h>

struct box {
    double low[3];
    double high[3];
};

static inline struct box box_empty(void)
{
    return (struct box){ { INFINITY, INFINITY, INFINITY }, { -INFINITY, -INFINITY, -INFINITY } };
}

static inline bool box_is_empty(const struct box *box)
{
    return box->low[0] > box->high[0];
}

static inline void box_include(struct box *box, const double point[3])
{
    for (int axis = 0; axis < 3; axis++) {
        box->low[axis] = point[axis] < box->low[axis] ? point[axis] : box->low[axis];
        box->high[axis] = point[axis] > box->high[axis] ? point[axis] : box->high[axis];
    }
}

static inline void box_unite(struct box *box, const struct box *other)
{
    if (box_is_empty(other))
        return;
    box_include(box, other->low);
    box_include(box, other->high);
}

static inline double box_size(const struct box *box, int axis)
{
    return box->high[axis] - box->low[axis];
}

static inline double box_middle(const struct box *box, int axis)
{
    return (box->low[axis] + box->high[axis]) / 2;
}

static inline double box_diagonal(const struct box *box)
{
    return hypot(hypot(box_size(box, 0), box_size(box, 1)), box_size(box, 2));
}

#endif
