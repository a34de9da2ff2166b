/* The voxels on which an exposure is sampled. They go on without end in every direction. */
#ifndef LITHOPIPE_EXPOSE_LATTICE_H
#define LITHOPIPE_EXPOSE_LATTICE_H

#include "expose/expose.h"
#include "machine/machine.h"

struct lattice {
    struct layer origin; /* its first pixel is column 0 and row 0 of layer 0 */

    /* Of the stack given as --like. Without one there are no layers, and the grid has no size. */
    int layer_count;
    struct box bounds;
};

/* job_layer, in the machine's unit, is the job's own layer height, or 0 if it has none. */
bool lattice_choose(struct lattice *lattice, const struct expose_request *request,
                    const struct machine *machine, double job_layer, struct error *err);

/* Positions in voxels, which are whole at the voxels' centres. */
static inline double lattice_column(const struct lattice *lattice, double x)
{
    return (x - lattice->origin.grid.x0) / lattice->origin.grid.dx - 0.5;
}

static inline double lattice_row(const struct lattice *lattice, double y)
{
    return (lattice->origin.grid.y0 - y) / lattice->origin.grid.dy - 0.5;
}

static inline double lattice_layer(const struct lattice *lattice, double z)
{
    return (z - lattice->origin.z) / lattice->origin.dz;
}

/* The first voxel at or after a position. Abutting ranges thus share no voxel and skip none. */
static inline int first_voxel_from(double position)
{
    return (int)ceil(position - 1e-6);
}

/* Refuses a box, together with the --like stack, that is too large or too far off for a stack. */
bool lattice_check_room(const struct lattice *lattice, const struct box *box, struct error *err);

#endif
