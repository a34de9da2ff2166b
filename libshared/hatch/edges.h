/* The straight edges of some lines, in a tree of boxes that finds those near a place. */
#ifndef LITHOPIPE_HATCH_EDGES_H
#define LITHOPIPE_HATCH_EDGES_H

#include "hatch/boxtree.h"

struct edge {
    struct xy from;
    struct xy to;
    struct xy direction; /* of length 1 */
    double length;
    double position;  /* of its start, along its line */
    double perimeter; /* its line's length */
    double spent_at;  /* a depth at which nothing of its offset was left */
    size_t line;
    size_t next; /* the first of the line after its last */
};

struct found_edge {
    const struct edge *edge;
};

/* Zero-initialise it. It keeps its memory from one build to the next. */
struct edges {
    struct edge *items;
    size_t count;
    struct box_tree tree;
    struct found_edge *found; /* by the last search */
    size_t capacity;
    size_t found_capacity;
};

/* Points that repeat give no edge. False means that memory ran out. */
bool edges_build(struct edges *edges, const struct polylines *lines);

/* Lists at least the edges within reach of a segment, and returns their number. */
size_t edges_find(struct edges *edges, struct xy from, struct xy to, double reach,
                  struct found_edge *found);

static inline double edge_squared_distance(const struct edge *edge, struct xy point)
{
    double along = xy_dot(xy_sub(point, edge->from), edge->direction);
    return xy_squared_distance(point,
                               xy_step(edge->from, edge->direction, CLAMP(along, 0, edge->length)));
}

bool edges_come_within(struct edges *edges, struct xy point, double reach);

/* The shorter way between two positions on an edge's closed line. */
static inline double way_round(const struct edge *edge, double from, double to)
{
    double way = fabs(to - from);
    return MIN(way, edge->perimeter - way);
}

/* The largest disc inside an outline that touches it at a given point. */
struct inscribed {
    double radius;
    const struct edge *edge; /* which it touches too; NULL if the radius reached its limit */
    struct xy contact;
};

struct inscribed edges_inscribe(struct edges *edges, struct xy point, struct xy inward,
                                double most_radius);

void edges_free(struct edges *edges);

#endif
