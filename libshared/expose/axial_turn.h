/* The light that a tile gets as the vial turns. A spell is a frame's time, or a part of it. */
#ifndef LITHOPIPE_EXPOSE_AXIAL_TURN_H
#define LITHOPIPE_EXPOSE_AXIAL_TURN_H

#include "expose/axial_fans.h"
#include "expose/axial_tile.h"

/* Zero-initialise it, and free it whatever the result. */
struct turn {
    struct fans fans;
    struct spell {
        size_t frame;
        float angle; /* t at its middle, in radians */
        float cosine;
        float sine;
    } * spells; /* in the order of time */
    size_t count;
    float seconds; /* of a spell */
    float sweep;   /* the angle that the vial turns by in one; 0 if it steps */
    float pixel;
};

bool turn_plan(struct turn *turn, const struct reel *reel, struct error *err);
void turn_free(struct turn *turn);

/* No voxel of the tile gets a larger dose in one turn. It costs far less than the dose. */
float turn_most_dose(const struct turn *turn, const struct lighting *light,
                     const struct tile *tile);

/* These add one spell's integral over time, of the intensity or its square root, to each voxel. */
void spell_add_dose(const struct turn *turn, const struct spell *spell,
                    const struct lighting *light, const struct tile *tile, struct lanes *doses);
void spell_add_root(const struct turn *turn, const struct spell *spell,
                    const struct lighting *light, const struct tile *tile, struct lanes *roots);

#endif
