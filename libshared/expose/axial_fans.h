/*
 * Which rays reach each place in the vial, and how bright they are there.
 *
 * Places are in mm from the axis, in the room's frame: `across` runs with u, and `along` with the
 * light. Where refracted rays cross, several reach one place. So they are sorted into fans, inside
 * which they do not cross.
 */
#ifndef LITHOPIPE_EXPOSE_AXIAL_FANS_H
#define LITHOPIPE_EXPOSE_AXIAL_FANS_H

#include "base/array.h"
#include "machine/axial.h"

enum {
    MOST_FANS = 7,
    FAN_BLOCK = 8,   /* cells along a block's side */
    FAN_BLOCKS = 64, /* along a fan's side */
    FAN_CELLS = FAN_BLOCK * FAN_BLOCKS,
    FAN_NODES = FAN_CELLS + 1
};

/* A vector, so that all are interpolated at once. */
typedef float arrival __attribute__((vector_size(16)));
enum {
    ARRIVAL_U,    /* where the ray left the projector */
    ARRIVAL_GAIN, /* its intensity here, over that there */
    ARRIVAL_BEND  /* the angle by which it has turned, counterclockwise */
};

/* Of all the rays that reach some region. */
struct ray_span {
    float low_u;
    float high_u;
    float most_gain; /* 0 if there are none */
};

struct fan {
    arrival nodes[FAN_NODES][FAN_NODES];
    struct ray_span blocks[FAN_BLOCKS][FAN_BLOCKS];
};

/* Zero-initialise it, and free it whatever the result. */
struct fans {
    int count;                    /* the first has the ray through the axis */
    struct fan *items[MOST_FANS]; /* NULL stands for straight rays that lose nothing */
    float cells_a_mm;
};

bool fans_trace(struct fans *fans, const struct optics *optics, struct error *err);

/* For the places within `reach` of this one. */
struct ray_span fans_span(const struct fans *fans, int fan, float across, float along, float reach);

/* From mm to cells. */
static inline float fans_place(const struct fans *fans, float length)
{
    float place = length * fans->cells_a_mm + FAN_CELLS / 2.0f;
    place = MAX(place, 0.0f);
    return MIN(place, FAN_CELLS - 0.001f);
}

static inline arrival fan_at(const struct fan *fan, float column, float row)
{
    const arrival *near = &fan->nodes[(int)row][(int)column];
    const arrival *far = &fan->nodes[(int)row + 1][(int)column];
    float right = column - (float)(int)column;
    arrival before = near[0] + right * (near[1] - near[0]);
    arrival after = far[0] + right * (far[1] - far[0]);
    return before + (row - (float)(int)row) * (after - before);
}

void fans_free(struct fans *fans);

#endif
