#include "stress/transfer.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "base/hot.h"

/* A whole row of one component, with a chunk of zeros before it and more after. */
static size_t dense_size(const struct level *fine)
{
    return (size_t)(fine->bricks.row_chunks + 4) * CHUNK;
}

size_t transfer_scratch_size(const struct level *finest)
{
    return 3 * dense_size(finest) * omp_get_max_threads();
}

static inline void add_row(const struct bricks *bricks, const float *vector, int row, int plane,
                           float weight, float *dense, size_t size)
{
    if (row < 0 || plane < 0 || row > bricks->cells[1] || plane > bricks->cells[2])
        return;
    const int32_t *chunks = bricks_node_row(bricks, row, plane);
    for (int across = 0; across < bricks->row_chunks; across++) {
        for (int c = 0; c < 3 && chunks[across] != NO_CHUNK; c++) {
            const float *from = vector + c * bricks->stride + (size_t)chunks[across] * CHUNK;
            float *to = dense + c * size + (across + 1) * CHUNK;
#pragma omp simd
            for (int lane = 0; lane < CHUNK; lane++)
                to[lane] += weight * from[lane];
        }
    }
}

static inline bool row_is_empty(const struct bricks *bricks, int row, int plane)
{
    const int32_t *chunks = bricks_node_row(bricks, row, plane);
    for (int across = 0; across < bricks->row_chunks; across++) {
        if (chunks[across] != NO_CHUNK)
            return false;
    }
    return true;
}

HOT_LOOP static void gather_row(const struct level *fine, const float *forces,
                                const struct bricks *coarse, int row, int plane, float *result,
                                float *dense)
{
    const int *ratios = fine->ratios;
    size_t size = dense_size(fine);
    memset(dense, 0, 3 * size * sizeof *dense);
    for (int up = 1 - ratios[2]; up < ratios[2]; up++) {
        for (int down = 1 - ratios[1]; down < ratios[1]; down++)
            add_row(&fine->bricks, forces, row * ratios[1] + down, plane * ratios[2] + up,
                    1 / (float)((1 + abs(up)) * (1 + abs(down))), dense, size);
    }
    const int32_t *chunks = bricks_node_row(coarse, row, plane);
    for (int across = 0; across < coarse->row_chunks; across++) {
        for (int c = 0; c < 3 && chunks[across] != NO_CHUNK; c++) {
            const float *from = dense + c * size + (across * ratios[0] + 1) * CHUNK;
            float *to = result + c * coarse->stride + (size_t)chunks[across] * CHUNK;
            if (ratios[0] == 1) {
                memcpy(to, from, CHUNK * sizeof *to);
                continue;
            }
#pragma omp simd
            for (int lane = 0; lane < CHUNK; lane++)
                to[lane] = from[2 * lane] + (from[2 * lane - 1] + from[2 * lane + 1]) / 2;
        }
    }
}

void transfer_down(const struct level *fine, const float *forces, const struct level *coarse,
                   float *result, float *scratch)
{
    const struct bricks *bricks = &coarse->bricks;
#pragma omp parallel for schedule(dynamic, 2) if (level_is_shared(fine))
    for (int plane = 0; plane <= bricks->cells[2]; plane++) {
        float *dense = scratch + 3 * dense_size(fine) * omp_get_thread_num();
        for (int row = 0; row <= bricks->cells[1]; row++) {
            if (!row_is_empty(bricks, row, plane))
                gather_row(fine, forces, bricks, row, plane, result, dense);
        }
    }
}

HOT_LOOP static void spread_row(const struct bricks *coarse, const float *moves,
                                const struct level *fine, int row, int plane, float *result,
                                float *dense)
{
    const int *ratios = fine->ratios;
    int rows = 1 + row % ratios[1];
    int planes = 1 + plane % ratios[2];
    size_t size = dense_size(fine);
    memset(dense, 0, 3 * size * sizeof *dense);
    for (int i = 0; i < rows * planes; i++)
        add_row(coarse, moves, row / ratios[1] + i % rows, plane / ratios[2] + i / rows,
                1 / (float)(rows * planes), dense, size);
    const int32_t *chunks = bricks_node_row(&fine->bricks, row, plane);
    for (int across = 0; across < fine->bricks.row_chunks; across++) {
        for (int c = 0; c < 3 && chunks[across] != NO_CHUNK; c++) {
            const float *from = dense + c * size + CHUNK + across * CHUNK / ratios[0];
            size_t first = c * fine->bricks.stride + (size_t)chunks[across] * CHUNK;
            float between[CHUNK];
            if (ratios[0] == 2) {
#pragma omp simd
                for (int pair = 0; pair < CHUNK / 2; pair++) {
                    between[2 * pair] = from[pair];
                    between[2 * pair + 1] = (from[pair] + from[pair + 1]) / 2;
                }
                from = between;
            }
#pragma omp simd
            for (int lane = 0; lane < CHUNK; lane++) {
                float move = from[lane];
                result[first + lane] += fine->softness[first + lane] > 0 ? move : 0;
            }
        }
    }
}

void transfer_up(const struct level *coarse, const float *moves, const struct level *fine,
                 float *result, float *scratch)
{
    const struct bricks *bricks = &fine->bricks;
#pragma omp parallel for schedule(dynamic, 2) if (level_is_shared(fine))
    for (int plane = 0; plane <= bricks->cells[2]; plane++) {
        float *dense = scratch + 3 * dense_size(fine) * omp_get_thread_num();
        for (int row = 0; row <= bricks->cells[1]; row++) {
            if (!row_is_empty(bricks, row, plane))
                spread_row(&coarse->bricks, moves, fine, row, plane, result, dense);
        }
    }
}
