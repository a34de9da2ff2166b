/*
 * A body of equal bricks on a grid, some of them only partly filled. Only the chunks of a row that
 * hold material are stored. The axes are the stack's columns, rows and pages.
 */
#ifndef LITHOPIPE_STRESS_BRICKS_H
#define LITHOPIPE_STRESS_BRICKS_H

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "stress/element.h"

enum {
    CHUNK = 16,
    NO_CHUNK = -1
};

/* Bricks that follow each other in a row. The last of a row's run of chunks ends with an empty one.
 */
struct brick_chunk {
    float fills[CHUNK];
    int32_t nodes[4]; /* the chunks of nodes at its edges: bit 0 is the next row, and bit 1 above */
    int32_t across;   /* its place in the row, in chunks */
    int32_t row;
};

/* Zero-initialise it. */
struct bricks {
    struct element element;
    int cells[3];

    struct brick_chunk *chunks;
    size_t chunk_count;
    size_t chunk_capacity;
    size_t *layer_starts; /* in the chunks, for each layer and one more */

    int row_chunks;
    int32_t *node_chunks; /* for each plane, row and place: a stored chunk of nodes, or NO_CHUNK */
    size_t *plane_starts; /* in nodes, for each plane and one more */
    size_t stride;        /* a vector has this many x values, then as many y and z */
};

/* Adds a layer's fills, row by row, to a plane that is zero. Rows are `row_size` apart. */
typedef void layer_filler(const void *context, int layer, float *fills, size_t row_size);

bool bricks_create(struct bricks *bricks, const struct element *element, const int cells[3],
                   layer_filler *fill, const void *context, struct error *err);
void bricks_free(struct bricks *bricks);

/* Each brick of the result is the mean of one or two along each axis. */
bool bricks_coarsen(const struct bricks *fine, const int ratios[3], double poisson,
                    struct bricks *coarse, struct error *err);

static inline const int32_t *bricks_node_row(const struct bricks *bricks, int row, int plane)
{
    return bricks->node_chunks
           + ((size_t)plane * (bricks->cells[1] + 1) + row) * bricks->row_chunks;
}

/* Where a node is in a vector. It must be a corner of a brick with material. */
static inline size_t bricks_node(const struct bricks *bricks, int column, int row, int plane)
{
    return (size_t)bricks_node_row(bricks, row, plane)[column / CHUNK] * CHUNK + column % CHUNK;
}

/* A row's chunks of nodes are stored in order, so the last brick's far corners follow on. */
static inline size_t chunk_corner(const struct brick_chunk *chunk, int lane, int corner)
{
    return (size_t)chunk->nodes[corner / 2] * CHUNK + lane + corner % 2;
}

/* A zeroed vector of floats, or with `width` 2, of doubles. NULL if memory ran out; free it. */
void *bricks_vector(const struct bricks *bricks, int width);

#endif
