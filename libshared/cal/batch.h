/* A group of slices as the optimisers see it: what each pixel is, and which pixels and rays count.
 */
#ifndef LITHOPIPE_CAL_BATCH_H
#define LITHOPIPE_CAL_BATCH_H

#include "cal/setup.h"
#include "cal/shadows.h"

/* A bit for each lane. */
typedef uint16_t lane_set;

static inline bool has_lane(unsigned lanes, int lane)
{
    return (lanes >> lane & 1) != 0;
}

/* Masks on the setup's grid. An insert's voxels are neither part nor void. */
struct slice_masks {
    struct runs part;
    struct runs insert; /* empty without inserts */
};

/* One for each thread. Zero-initialise it. */
struct batch {
    const struct cal_setup *setup;
    struct light_space light;
    struct shadows shadows;
    lane_set used;

    lane_set *solid; /* for each pixel */
    lane_set *opaque;
    lane_set *watched; /* for each tile: the lanes whose dose is looked at there */

    struct frame_layout layout;
    struct lane_array values; /* the frames: the optimiser's result */
    struct lane_array work;   /* the optimiser's own */
    struct ramp_buffer ramp;
};

/* What a run of pixels is in each lane. */
struct tile_labels {
    struct lanes *dose;
    lane_set part[TILE_PIXELS];
    lane_set empty[TILE_PIXELS]; /* resin that must stay liquid */
};

bool batch_load(struct batch *batch, const struct cal_setup *setup,
                const struct slice_masks *slices, int count, struct error *err);
void batch_free(struct batch *batch);

/* These lanes watch the whole vial, and the others only their part's surroundings. */
void batch_watch(struct batch *batch, const struct slice_masks *slices, lane_set everywhere);

/* False if none of these lanes watches the tile. The labels hold no others. */
bool batch_labels(const struct batch *batch, size_t tile, lane_set lanes,
                  struct tile_labels *labels);

/* The dose of the frames, in the projection's pixels, wherever one of the lanes watches. */
void batch_shine(struct batch *batch, const struct lanes *values, lane_set lanes);

/* The same for the batch's own values in all lanes, with each pixel rounded as it is in a job. */
void batch_play(struct batch *batch);

/* Chooses, of a tile, the pixels that are not zero in every lane, for light_collect. */
void batch_choose_nonzero(struct batch *batch, size_t tile);

/*
 * Lays out the frames, and sets the values to the projection of the part. With `is_tight` they have
 * only the columns whose light meets the part, which are all that can be of use.
 */
bool batch_project_part(struct batch *batch, bool is_tight, struct error *err);

/* Scales the values, caps them, and if asked rounds them to the projector's greys. */
void batch_scale_values(struct batch *batch, const float scales[LANES], bool rounds);

#endif
