/* A solid shrunk to a bounded number of cells, each holding the share of it that is filled. */
#ifndef LITHOPIPE_VIEW_VOLUME_H
#define LITHOPIPE_VIEW_VOLUME_H

#include "stack/page.h"

struct volume_detail {
    size_t most_cells;
    int longest_side;
    size_t most_points; /* on the surface, of which a lattice has far more than a plain part */
    /* Rows are skipped while a cell still gets this many, and each row is seen once per plane. */
    int rows_per_cell;
};

/* The outermost cells stay empty, so that every surface closes. */
struct volume {
    struct box bounds;
    struct volume_detail detail;
    uint8_t *cells; /* 0 to SOLID; x runs fastest, then y, then z, all rising */

    /* The first page sets these, so that cells hold whole voxels and no moire appears. */
    int size[3];
    double corner[3];
    double pitch[3];
    double voxels_per_cell[3];

    /* The plane being summed, as the change from each cell to the next along x. */
    int plane;
    int64_t *changes;
    bool *is_row_used;
};

/* Free the volume whatever the result. */
bool volume_init(struct volume *volume, const struct box *bounds,
                 const struct volume_detail *detail, struct error *err);

/* Layers may come in any order, overlap, and differ in grid and thickness. */
void volume_add(struct volume *volume, const struct layer *layer, const struct runs *runs);

/* Call it after the last layer. Whatever is thinner than a cell then fills one. */
bool volume_finish(struct volume *volume, struct error *err);

/* Makes the cells of a finished volume twice as wide. It is then finished again. */
bool volume_coarsen(struct volume *volume, struct error *err);

static inline uint8_t *volume_row(const struct volume *volume, int y, int z)
{
    return volume->cells + ((size_t)z * volume->size[1] + y) * volume->size[0];
}

void volume_free(struct volume *volume);

#endif
