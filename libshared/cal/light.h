/*
 * The linear map from the frames' values to the dose, and its exact transpose.
 *
 * In a round vial every ray is a straight chord, however it was bent on the way in. So the optics
 * only move and weigh values between two sinograms, and a parallel projector does the rest.
 */
#ifndef LITHOPIPE_CAL_LIGHT_H
#define LITHOPIPE_CAL_LIGHT_H

#include "machine/axial.h"
#include "radon/projector.h"

enum {
    BENT_RAYS_PER_COLUMN = 2
};

/* Zero-initialise it. Threads can share one. Lengths, those of the optics too, are the grid's. */
struct light_model {
    struct sinogram frames; /* only the first half turn, where the second would mirror it */
    struct sinogram pixels; /* the same angles, on the projector's pixels */
    struct projector projector;
    int steps_per_frame; /* the projector's angles for each frame */

    struct light_link { /* a share of a pixel's light, and the chord that it takes */
        int step;       /* counted from the frame's first, and never negative */
        int bin;
        float weight;
    } * links;
    size_t link_count;
    size_t link_capacity;
    size_t *column_links; /* where each pixel's links start, and where the last one's end */
    float *blur_weights;
    struct taps blur;
};

/* The columns of each frame that are worked on. A vector of values holds only those, in order. */
struct frame_layout {
    struct frame_range {
        int first;
        int count;
        size_t start; /* in a vector */
    } * rows;
    int row_count;
    size_t size; /* of a vector */
};

/* The values that the projector can show. */
struct grey_scale {
    const double *curve; /* each grey's share of `full` */
    float full;
};

/* One for each thread. Zero-initialise it. */
struct light_space {
    struct projection projection;
    struct lane_array rows;
    struct lane_array enlarged; /* a row of the projector's pixels */
    int first_bin;              /* the bins of each row that may not be zero */
    int end_bin;
};

/*
 * The pixels are the frames' columns, or finer ones that cover those. The part lies within
 * part_radius of the axis, and the grid covers the vial.
 */
bool light_model_create(struct light_model *model, const struct optics *optics, bool has_inserts,
                        const struct sinogram *frames, const struct sinogram *pixels,
                        const struct grid *grid, double part_radius, struct error *err);
void light_model_free(struct light_model *model);

bool light_prepare(struct light_space *space, const struct light_model *model, struct error *err);
void light_space_free(struct light_space *space);

/* Promises that until the next call, no lit ray or collected pixel is further from the axis. */
void light_limit(const struct light_model *model, struct light_space *space, double radius);

void light_round(const struct grey_scale *greys, struct lanes *values, size_t count);

/*
 * Sets the projection's chosen pixels to their dose. Unless `greys` is NULL, the pixels that are
 * interpolated between wider columns are rounded, as they are in a job; the map is then not linear.
 */
void light_shine(const struct light_model *model, const struct frame_layout *layout,
                 const struct lanes *values, const struct grey_scale *greys,
                 struct light_space *space);

/* The transpose, from the chosen pixels, in two steps so that the second can be repeated. */
void light_project(const struct light_model *model, struct light_space *space);
void light_collect_row(const struct light_model *model, struct light_space *space, int row,
                       struct frame_range range, struct lanes *values);

/* Both steps, for a whole vector. */
void light_collect(const struct light_model *model, const struct frame_layout *layout,
                   struct light_space *space, struct lanes *values);

#endif
