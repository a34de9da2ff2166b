#include "stress/sums.h"

#include "base/array.h"
#include "base/hot.h"

enum {
    BLOCK = 256 * CHUNK
};

static size_t vector_size(const struct level *level)
{
    return 3 * level->bricks.stride;
}

size_t sums_needed(const struct level *level)
{
    return (vector_size(level) + BLOCK - 1) / BLOCK;
}

HOT_LOOP static double dot_block(const float *a, const float *b, size_t count)
{
    double sums[CHUNK] = { 0 };
    for (size_t i = 0; i < count; i += CHUNK) {
#pragma GCC unroll 16
        for (int lane = 0; lane < CHUNK; lane++)
            sums[lane] += (double)a[i + lane] * b[i + lane];
    }
    double sum = 0;
    for (int lane = 0; lane < CHUNK; lane++)
        sum += sums[lane];
    return sum;
}

double vector_dot(const struct level *level, const float *a, const float *b)
{
    size_t size = vector_size(level);
#pragma omp parallel for if (level_is_shared(level))
    for (size_t first = 0; first < size; first += BLOCK)
        level->partial_sums[first / BLOCK] =
            dot_block(a + first, b + first, MIN(size - first, BLOCK));
    double sum = 0;
    for (size_t block = 0; block < sums_needed(level); block++)
        sum += level->partial_sums[block];
    return sum;
}

void vector_add(const struct level *level, const float *a, float factor, const float *b,
                float *result)
{
    size_t size = vector_size(level);
#pragma omp parallel for simd if (parallel : level_is_shared(level))
    for (size_t i = 0; i < size; i++)
        result[i] = a[i] + factor * b[i];
}

void vector_add_to_doubles(const struct level *level, double factor, const float *b, double *result)
{
    size_t size = vector_size(level);
#pragma omp parallel for simd if (parallel : level_is_shared(level))
    for (size_t i = 0; i < size; i++)
        result[i] += factor * b[i];
}

void vector_scale(const struct level *level, float factor, const float *a, const float *b,
                  float *result)
{
    size_t size = vector_size(level);
#pragma omp parallel for simd if (parallel : level_is_shared(level))
    for (size_t i = 0; i < size; i++)
        result[i] = factor * a[i] * b[i];
}
