/*
 * Where a job is cut. Storeys are stretches of the stream, so they keep its order. Within one, the
 * seams lean back over the blocks that come first: each block then rests on the slopes of its
 * finished neighbours, which fall away from the cone of a beam that comes from above.
 */
#ifndef LITHOPIPE_GWL_LAYOUT_H
#define LITHOPIPE_GWL_LAYOUT_H

#include "gwl/job.h"

struct storey {
    size_t first_repeated; /* the sheets from here to `first` may be written again, as overlap */
    size_t first;
    size_t end;
    double repeats_above;
    double base; /* of the z drive */
};

/* The cells along x or y. */
struct division {
    int count;
    double start; /* of the first cell, at a storey's base */
    double pitch;
    double low; /* the part's extent */
    double high;
};

/* Zero-initialise it, and free the storeys. */
struct layout {
    struct storey *storeys;
    size_t storey_count;
    size_t storey_capacity;
    struct division divisions[2];
    bool moves_stage;
    double slope;          /* of the seams: the tangent of the shear */
    double drift;          /* of a seam over the tallest storey */
    double margin;         /* by which a block reaches into its neighbours */
    double removal_margin; /* the same for removal, which must undo all that the margin adds */
};

bool layout_plan(const struct gwl_job *job, struct layout *layout, struct error *err);

bool storey_has_sheet(const struct storey *storey, const struct sheets *sheets, size_t index);

/* What a cell takes of a sheet, on one axis. The outer cells have no outer limit. */
void layout_band(const struct layout *layout, const struct storey *storey,
                 const struct sheet *sheet, int axis, int cell, double band[2]);

/* The middle of all that a cell can hold, on one axis. */
double layout_middle(const struct layout *layout, int axis, int cell);

#endif
