/*
 * The line at a given depth inside an outline, piece by piece.
 *
 * Each edge is moved inward, and each concave corner becomes a fan of chords. What then lies nearer
 * than the depth to any edge is cut away. No piece depends on another, so no rounding can turn a
 * whole loop inside out.
 */
#ifndef LITHOPIPE_HATCH_OFFSET_H
#define LITHOPIPE_HATCH_OFFSET_H

#include "hatch/edges.h"

#define OFFSET_SAG 0.1 /* the most that a fan's chord falls short of its arc */

struct piece {
    const struct edge *edge;
    struct xy base[2];   /* its ends on the outline; one point for a fan */
    struct xy inward[2]; /* of length 1 */
    double position[2];
    double depth_share; /* of a chord's middle */
};

/* What is left of a piece, in rising shares of its length. */
struct remains {
    struct share_range {
        double from;
        double to;
    } * ranges;
    size_t count;
    bool may_be_narrow; /* it was cut by more than the other side of a blunt corner */
    struct found_edge *found;
    size_t range_capacity;
    size_t found_capacity;
};

struct offset {
    double depth;
    double
        slack; /* sides that face each other keep this much more than the depth from the middle */
    void (*visit)(void *context, const struct piece *piece, const struct remains *remains);
    void *context;
};

static inline struct xy piece_point(const struct piece *piece, double depth, double share)
{
    return xy_mix(xy_step(piece->base[0], piece->inward[0], depth),
                  xy_step(piece->base[1], piece->inward[1], depth), share);
}

/* Makes room for any cut by these edges. False means that memory ran out. */
bool remains_reserve(struct remains *remains, const struct edges *outline);
void remains_free(struct remains *remains);

/* Visits the pieces in the outline's order, but for those that a lesser depth left nothing of. */
void offset_walk(struct edges *outline, const struct offset *offset, struct remains *remains);

/* What is left of one piece at another depth. */
void offset_cut(struct edges *outline, const struct piece *piece, double depth,
                struct remains *remains);

/* Replaces the lines with all that is left at the depth. */
void offset_collect(struct edges *outline, double depth, struct remains *remains,
                    struct polylines *lines);

#endif
