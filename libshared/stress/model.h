/* The body as bricks, of one voxel or of several, with its supports and loads. Lengths are in mm.
 */
#ifndef LITHOPIPE_STRESS_MODEL_H
#define LITHOPIPE_STRESS_MODEL_H

#include "stress/body.h"
#include "stress/solver.h"

/* Set the body and the request, leave the rest zero, and free the solver. */
struct stress_model {
    const struct body *body;
    const struct stress_request *request;
    struct solver solver;
    double force[3]; /* of all loads and the weight, in the model's axes */
};

bool model_build(struct stress_model *model, struct error *err);

/* Rows run against y, so the solver works on the mirror image. */
static inline double model_sign(int axis)
{
    return axis == 1 ? -1 : 1;
}

/* The nodes of the brick that holds a solid voxel, and their weights at a point in that brick. */
struct brick_point {
    size_t nodes[CORNERS];
    double weights[CORNERS];
};

/* The point is `offset` voxels from the voxel's first corner. */
struct brick_point model_locate(const struct stress_model *model, const int voxel[3],
                                const double offset[3]);

#endif
