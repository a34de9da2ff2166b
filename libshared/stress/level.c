#include "stress/level.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/hot.h"
#include "stress/sums.h"

static const struct stress_kernels *kernels_of(enum simd simd)
{
#ifdef __x86_64__
    if (simd != SIMD_PORTABLE)
        return simd == SIMD_AVX512 ? &stress_kernels_avx512 : &stress_kernels_avx2;
#endif
    (void)simd;
    return &stress_kernels_portable;
}

HOT_LOOP static void find_diagonal(const struct bricks *bricks, float *diagonal)
{
    for (size_t i = 0; i < bricks->chunk_count; i++) {
        const struct brick_chunk *chunk = &bricks->chunks[i];
        for (int corner = 0; corner < CORNERS; corner++) {
            float *first = diagonal + chunk_corner(chunk, 0, corner);
#pragma omp simd
            for (int lane = 0; lane < CHUNK; lane++)
                first[lane] += chunk->fills[lane];
        }
    }
    for (int c = 2; c >= 0; c--) {
        float entry = (float)element_entry(&bricks->element, c, c);
        for (size_t node = 0; node < bricks->stride; node++)
            diagonal[c * bricks->stride + node] = diagonal[node] * entry;
    }
}

bool level_prepare(struct level *level, bool is_finest, struct error *err)
{
    const struct bricks *bricks = &level->bricks;
    enum simd simd;
    if (!simd_choose(&simd, err))
        return false;
    level->kernels = kernels_of(simd);
    level->largest_eigenvalue = (float)element_largest_eigenvalue(&bricks->element);
    level->softness = bricks_vector(bricks, 1);
    level->residual = bricks_vector(bricks, 1);
    level->direction = bricks_vector(bricks, 1);
    level->response = bricks_vector(bricks, 1);
    level->smoothed = bricks_vector(bricks, 2);
    level->partial_sums = array_new(sums_needed(level), sizeof *level->partial_sums);
    if (!is_finest) {
        level->solution = bricks_vector(bricks, 1);
        level->springs = bricks_vector(bricks, 1);
    }
    if (!level->softness || !level->residual || !level->direction || !level->response
        || !level->smoothed || !level->partial_sums
        || (!is_finest && (!level->solution || !level->springs)))
        return FAIL_MEMORY(err);
    level->spare = level->smoothed + 3 * bricks->stride;
    find_diagonal(bricks, level->softness);
    return true;
}

void level_invert_diagonal(struct level *level)
{
    for (size_t i = 0; i < 3 * level->bricks.stride; i++) {
        if (level->softness[i] > 0)
            level->softness[i] =
                1 / (level->softness[i] + (level->springs ? level->springs[i] : 0));
    }
}

void level_free(struct level *level)
{
    bricks_free(&level->bricks);
    free(level->springs);
    free(level->softness);
    free(level->residual);
    free(level->direction);
    free(level->response);
    free(level->solution);
    free(level->smoothed);
    free(level->partial_sums);
}

enum product_kind {
    PRODUCT_EXACT,
    PRODUCT_PLAIN,
    PRODUCT_REMAINDER,
    PRODUCT_RELAXED
};

struct product {
    enum product_kind kind;
    const void *moves;
    void *result;
    float weight;
};

HOT_LOOP static void finish_nodes(const struct level *level, const struct product *product,
                                  size_t first, size_t end)
{
    const float *restrict moves = product->moves;
    const float *restrict softness = level->softness;
    const float *restrict residual = level->residual;
    float *restrict forces = product->result;
    float weight = product->weight;
    if (level->springs) {
#pragma omp simd
        for (size_t i = first; i < end; i++)
            forces[i] += level->springs[i] * moves[i];
    }
    if (product->kind == PRODUCT_RELAXED) {
#pragma omp simd
        for (size_t i = first; i < end; i++)
            forces[i] = moves[i] + weight * softness[i] * (residual[i] - forces[i]);
        return;
    }
    if (product->kind == PRODUCT_REMAINDER) {
#pragma omp simd
        for (size_t i = first; i < end; i++)
            forces[i] = residual[i] - forces[i];
    }
#pragma omp simd
    for (size_t i = first; i < end; i++) {
        float force = forces[i];
        forces[i] = softness[i] > 0 ? force : 0;
    }
}

/* A plane is cleared, gets the layers on both sides of it and is finished while it is in the cache.
 */
static void sweep_planes(const struct level *level, const struct product *product, int first,
                         int end)
{
    const struct bricks *bricks = &level->bricks;
    const size_t *starts = bricks->plane_starts;
    size_t size = product->kind == PRODUCT_EXACT ? sizeof(double) : sizeof(float);
    for (int layer = first - 1; layer < end; layer++) {
        int planes = (layer >= first ? PLANE_BELOW : 0) | (layer + 1 < end ? PLANE_ABOVE : 0);
        for (int c = 0; c < 3 && planes & PLANE_ABOVE; c++)
            memset((char *)product->result + (c * bricks->stride + starts[layer + 1]) * size, 0,
                   (starts[layer + 2] - starts[layer + 1]) * size);
        bool has_bricks = layer >= 0 && layer < bricks->cells[2];
        if (has_bricks && product->kind == PRODUCT_EXACT)
            level->kernels->add_doubles(bricks, layer, planes, product->moves, product->result);
        else if (has_bricks)
            level->kernels->add_floats(bricks, layer, planes, product->moves, product->result);
        for (int c = 0; c < 3 && planes & PLANE_BELOW && product->kind != PRODUCT_EXACT; c++)
            finish_nodes(level, product, c * bricks->stride + starts[layer],
                         c * bricks->stride + starts[layer + 1]);
    }
}

static int plane_at_share(const struct bricks *bricks, int part, int parts)
{
    int planes = bricks->cells[2] + 1;
    size_t nodes = bricks->plane_starts[planes] / parts * part;
    int plane = 0;
    while (plane < planes && (part == parts || bricks->plane_starts[plane] < nodes))
        plane++;
    return plane;
}

/* The layer between two threads is worked twice, so no sum depends on where they meet. */
static void multiply(const struct level *level, struct product product)
{
#pragma omp parallel if (level_is_shared(level))
    {
        int first = plane_at_share(&level->bricks, omp_get_thread_num(), omp_get_num_threads());
        int end = plane_at_share(&level->bricks, omp_get_thread_num() + 1, omp_get_num_threads());
        if (first < end)
            sweep_planes(level, &product, first, end);
    }
}

void level_multiply(const struct level *level, const float *moves, float *result)
{
    multiply(level, (struct product){ PRODUCT_PLAIN, moves, result, 0 });
}

void level_remainder(const struct level *level, const float *moves, float *result)
{
    multiply(level, (struct product){ PRODUCT_REMAINDER, moves, result, 0 });
}

void level_relax(const struct level *level, const float *moves, float weight, float *result)
{
    multiply(level, (struct product){ PRODUCT_RELAXED, moves, result, weight });
}

void level_multiply_exactly(const struct level *level, const double *moves, double *result)
{
    multiply(level, (struct product){ PRODUCT_EXACT, moves, result, 0 });
}
