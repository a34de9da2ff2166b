/*
 * The lattice on a part's voxels. Each voxel of the core gets a score, which rises with its depth
 * in the lattice. A first pass counts the scores, so that the cut can be put where the density on
 * these very voxels is the one that was asked for.
 */
#ifndef LITHOPIPE_INFILL_PATTERN_H
#define LITHOPIPE_INFILL_PATTERN_H

#include "infill/blend.h"
#include "infill/grade.h"

enum {
    PATTERN_SCORES = 1 << 14
};

struct pattern {
    const struct blend *blend;
    const struct grade *grade;
    struct layer first;
};

struct pattern_counts {
    uint64_t voxels[PATTERN_SCORES];
    double wanted; /* the sum of the voxels' densities */
};

/* Zero-initialise it. It only lends its memory. */
struct pattern_workspace {
    float *sums;
    float *values;
    int *knots;
    int *scores;
    uint8_t *pixels;
};

/* Here and below, false means that memory ran out. */
bool pattern_start(struct pattern *pattern, struct blend *blend, const struct grade *grade,
                   const struct layer *first);

/* Adds to the counts. */
bool pattern_count(const struct pattern *pattern, int layer, const struct runs *core,
                   struct pattern_workspace *workspace, struct pattern_counts *counts);

/* The least score of the solid with which it comes nearest to this many voxels. */
int pattern_cut(const struct pattern_counts *counts, double voxels);

bool pattern_draw(const struct pattern *pattern, int layer, const struct runs *core, int cut,
                  struct pattern_workspace *workspace, struct runs *lattice);

void pattern_workspace_free(struct pattern_workspace *workspace);

#endif
