/* Distances between straight segments in a plane. */
#ifndef LITHOPIPE_TEXTURE_SEGMENT_H
#define LITHOPIPE_TEXTURE_SEGMENT_H

#include "hatch/polylines.h"

#define DEGREE (M_PI / 180)

static inline struct xy xy_left(struct xy direction)
{
    return (struct xy){ -direction.y, direction.x };
}

static inline struct xy xy_reversed(struct xy direction)
{
    return (struct xy){ -direction.x, -direction.y };
}

/* Of length 1, unless the length is 0. */
static inline struct xy xy_unit(struct xy vector)
{
    double length = sqrt(xy_dot(vector, vector));
    return length > 0 ? (struct xy){ vector.x / length, vector.y / length } : vector;
}

static inline struct xy segment_nearest(struct xy from, struct xy to, struct xy point)
{
    struct xy chord = xy_sub(to, from);
    double squared = xy_dot(chord, chord);
    double share = squared > 0 ? xy_dot(xy_sub(point, from), chord) / squared : 0;
    return xy_step(from, chord, CLAMP(share, 0, 1));
}

static inline double segment_squared_distance(struct xy from, struct xy to, struct xy point)
{
    return xy_squared_distance(point, segment_nearest(from, to, point));
}

/* Whether c and d lie on opposite sides of the line through a and b. */
static inline bool line_parts(struct xy a, struct xy b, struct xy c, struct xy d)
{
    return xy_cross(xy_sub(b, a), xy_sub(c, a)) * xy_cross(xy_sub(b, a), xy_sub(d, a)) < 0;
}

static inline bool segments_cross(struct xy a, struct xy b, struct xy c, struct xy d)
{
    return line_parts(a, b, c, d) && line_parts(c, d, a, b);
}

static inline double segments_squared_distance(struct xy a, struct xy b, struct xy c, struct xy d)
{
    if (segments_cross(a, b, c, d))
        return 0;
    double ends[] = { segment_squared_distance(a, b, c), segment_squared_distance(a, b, d),
                      segment_squared_distance(c, d, a), segment_squared_distance(c, d, b) };
    return MIN(MIN(ends[0], ends[1]), MIN(ends[2], ends[3]));
}

#endif
