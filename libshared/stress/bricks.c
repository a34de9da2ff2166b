#include "stress/bricks.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"

enum {
    WANTED_CHUNK = -2,
    CACHE_PERIOD = 1024 /* floats this far apart compete for one place in the cache */
};

static int32_t *node_entry(const struct bricks *bricks, const struct brick_chunk *chunk, int layer,
                           int edge)
{
    size_t row = (size_t)(layer + edge / 2) * (bricks->cells[1] + 1) + chunk->row + edge % 2;
    return &bricks->node_chunks[row * bricks->row_chunks + chunk->across];
}

static bool add_row(struct bricks *bricks, int layer, int row, const float *fills,
                    struct error *err)
{
    for (int across = 0; across < bricks->row_chunks; across++) {
        const float *first = fills + across * CHUNK;
        bool is_needed = across > 0 && first[-1] > 0;
        for (int lane = 0; lane < CHUNK; lane++)
            is_needed |= first[lane] > 0;
        if (!is_needed)
            continue;
        if (!ARRAY_RESERVE(bricks->chunks, bricks->chunk_capacity, bricks->chunk_count + 1))
            return FAIL_MEMORY(err);
        struct brick_chunk *chunk = &bricks->chunks[bricks->chunk_count++];
        *chunk = (struct brick_chunk){ .across = across, .row = row };
        memcpy(chunk->fills, first, sizeof chunk->fills);
        for (int edge = 0; edge < 4; edge++)
            *node_entry(bricks, chunk, layer, edge) = WANTED_CHUNK;
    }
    return true;
}

static bool number_nodes(struct bricks *bricks, struct error *err)
{
    size_t plane_size = (size_t)(bricks->cells[1] + 1) * bricks->row_chunks;
    int32_t count = 0;
    for (int plane = 0; plane <= bricks->cells[2]; plane++) {
        if (count + plane_size > INT32_MAX)
            return FAIL(err, "it has too many voxels to solve; give --coarsen");
        for (size_t i = plane * plane_size; i < (plane + 1) * plane_size; i++)
            bricks->node_chunks[i] = bricks->node_chunks[i] == WANTED_CHUNK ? count++ : NO_CHUNK;
        bricks->plane_starts[plane + 1] = (size_t)count * CHUNK;
    }
    bricks->stride = ((size_t)count * CHUNK / CACHE_PERIOD + 1) * CACHE_PERIOD + 5 * CHUNK;
    for (int layer = 0; layer < bricks->cells[2]; layer++) {
        for (size_t i = bricks->layer_starts[layer]; i < bricks->layer_starts[layer + 1]; i++) {
            for (int edge = 0; edge < 4; edge++)
                bricks->chunks[i].nodes[edge] =
                    *node_entry(bricks, &bricks->chunks[i], layer, edge);
        }
    }
    return true;
}

bool bricks_create(struct bricks *bricks, const struct element *element, const int cells[3],
                   layer_filler *fill, const void *context, struct error *err)
{
    *bricks = (struct bricks){ .element = *element,
                               .cells = { cells[0], cells[1], cells[2] },
                               .row_chunks = cells[0] / CHUNK + 1 };
    size_t row_size = (size_t)bricks->row_chunks * CHUNK;
    size_t node_rows = (size_t)(cells[1] + 1) * (cells[2] + 1);
    bricks->layer_starts = array_new(cells[2] + 1, sizeof *bricks->layer_starts);
    bricks->plane_starts = array_new(cells[2] + 2, sizeof *bricks->plane_starts);
    bricks->node_chunks = array_new(node_rows * bricks->row_chunks, sizeof *bricks->node_chunks);
    float *fills = array_new(row_size * cells[1], sizeof *fills);
    bool ok = (bricks->layer_starts && bricks->plane_starts && bricks->node_chunks && fills)
              || FAIL_MEMORY(err);
    for (int layer = 0; ok && layer < cells[2]; layer++) {
        memset(fills, 0, row_size * cells[1] * sizeof *fills);
        fill(context, layer, fills, row_size);
        for (int row = 0; ok && row < cells[1]; row++)
            ok = add_row(bricks, layer, row, fills + row * row_size, err);
        bricks->layer_starts[layer + 1] = bricks->chunk_count;
    }
    free(fills);
    return ok && number_nodes(bricks, err);
}

void bricks_free(struct bricks *bricks)
{
    free(bricks->chunks);
    free(bricks->layer_starts);
    free(bricks->node_chunks);
    free(bricks->plane_starts);
}

struct coarsening {
    const struct bricks *fine;
    const int *ratios;
};

static void fill_from_finer(const void *context, int layer, float *fills, size_t row_size)
{
    const struct bricks *fine = ((const struct coarsening *)context)->fine;
    const int *ratios = ((const struct coarsening *)context)->ratios;
    float share = 1 / (float)(ratios[0] * ratios[1] * ratios[2]);
    size_t end = fine->layer_starts[MIN((layer + 1) * ratios[2], fine->cells[2])];
    for (size_t i = fine->layer_starts[layer * ratios[2]]; i < end; i++) {
        const struct brick_chunk *chunk = &fine->chunks[i];
        float *first =
            fills + chunk->row / ratios[1] * row_size + chunk->across * CHUNK / ratios[0];
        for (int lane = 0; lane < CHUNK; lane++)
            first[ratios[0] == 2 ? lane / 2 : lane] += share * chunk->fills[lane];
    }
}

bool bricks_coarsen(const struct bricks *fine, const int ratios[3], double poisson,
                    struct bricks *coarse, struct error *err)
{
    const struct coarsening coarsening = { fine, ratios };
    double size[3];
    int cells[3];
    for (int axis = 0; axis < 3; axis++) {
        size[axis] = fine->element.size[axis] * ratios[axis];
        cells[axis] = (fine->cells[axis] + ratios[axis] - 1) / ratios[axis];
    }
    struct element element = element_create(size, poisson);
    return bricks_create(coarse, &element, cells, fill_from_finer, &coarsening, err);
}

void *bricks_vector(const struct bricks *bricks, int width)
{
    size_t size = 3 * bricks->stride * width * sizeof(float);
    void *vector = aligned_alloc(CHUNK * sizeof(float), size);
    return vector ? memset(vector, 0, size) : NULL;
}
