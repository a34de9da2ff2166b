/* Opaque things in the vial, and their shadows. */
#ifndef LITHOPIPE_EXPOSE_AXIAL_INSERT_H
#define LITHOPIPE_EXPOSE_AXIAL_INSERT_H

#include "expose/axial_tile.h"
#include "expose/lattice.h"
#include "morph/strips.h"

/* Zero-initialise it, which is no insert, and free it whatever the result. */
struct insert {
    struct grid grid; /* in mm from the axis */
    int left;         /* on the lattice */
    int top;
    int first_layer;
    struct insert_layer {
        struct strips strips;
        bool repeats; /* the layer below, whose strips it then uses */
    } * layers;
    size_t count;
    size_t capacity;
};

/* `grid` is the lattice's, in mm from the axis. Refuses an insert that does not fit the vial. */
bool insert_read(struct insert *insert, const char *path, const struct lattice *lattice,
                 const struct grid *grid, double vial, struct error *err);

/* False, with the shade left alone, if these layers have none of it. Its own voxels are dark. */
bool insert_shade(const struct insert *insert, const struct tile *tile, int first_layer,
                  struct shade *shade);

void insert_free(struct insert *insert);

#endif
