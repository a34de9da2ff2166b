#include "slice/shade.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/hot.h"

enum {
    COVERAGE_BITS = 12,
    COVERAGE_ONE = 1 << COVERAGE_BITS
};

bool shade_mask(const struct rays *rays, struct runs *image)
{
    for (int ray = 0; ray < rays->count; ray++) {
        uint32_t *begin = runs_begin_row(image, rays->starts[ray + 1] - rays->starts[ray]);
        if (!begin)
            return false;
        uint32_t *out = begin;
        for (size_t i = rays->starts[ray]; i < rays->starts[ray + 1]; i++) {
            int64_t depth = rays->depths[i];
            int64_t first_centre = ((depth & ~1) + DEPTH_ONE / 2 - 1) >> DEPTH_FRACTION_BITS;
            int column = (int)CLAMP(first_centre, 0, image->width);
            if (out > begin && step_column(out[-1]) == column)
                out--; /* a span or a gap with no centre in it */
            else
                *out++ = step_at(column, depth_is_exit(depth) ? 0 : SOLID);
        }
        runs_end_row(image, out);
    }
    return true;
}

static inline void add_boundary(int64_t depth, int sign, int width, int32_t *restrict changes,
                                uint64_t *restrict touched, uint64_t *words)
{
    uint64_t position = (uint64_t)depth >> (DEPTH_FRACTION_BITS - COVERAGE_BITS);
    uint64_t last = (uint64_t)width << COVERAGE_BITS;
    if (__builtin_expect(position > last, 0))
        position = depth < 0 ? 0 : last;
    size_t column = position >> COVERAGE_BITS;
    int spill = (int)(position & (COVERAGE_ONE - 1));
    changes[column] += sign * (COVERAGE_ONE - spill);
    changes[column + 1] += sign * spill;
    touched[column / 64] |= (uint64_t)1 << column % 64;
    *words |= (uint64_t)1 << column / 64 % 64;
}

struct row_shader {
    uint32_t *out;
    int32_t coverage;
    int value;
    uint64_t scale; /* from coverage to grey, in 32.32 fixed point */
};

static inline void shade_pixel(struct row_shader *shader, int32_t *changes, size_t column)
{
    shader->coverage += changes[column];
    changes[column] = 0;
    int value = (int)(((uint64_t)shader->coverage * shader->scale + ((uint64_t)1 << 31)) >> 32);
    *shader->out = step_at((int)column, value);
    shader->out += value != shader->value;
    shader->value = value;
}

static inline void shade_word(struct row_shader *shader, struct shade_buffers *buffers, size_t word)
{
    uint64_t touched = buffers->touched[word];
    buffers->touched[word] = 0;
    for (uint64_t bits = touched | touched << 1; bits; bits &= bits - 1)
        shade_pixel(shader, buffers->changes, 64 * word + (size_t)__builtin_ctzll(bits));

    /* The last pixel's change spills into the next word, which may have no bit for it. */
    if (touched >> 63 && !(buffers->touched[word + 1] & 1))
        shade_pixel(shader, buffers->changes, 64 * word + 64);
}

HOT_LOOP bool shade_coverage(const struct rays *rays, struct shade_buffers *buffers,
                             struct runs *image)
{
    size_t word_count = (size_t)image->width / 64 + 1;
    if (!buffers->changes)
        buffers->changes = array_new((size_t)image->width + 2, sizeof *buffers->changes);
    if (!buffers->touched)
        buffers->touched = array_new(word_count + 1, sizeof *buffers->touched);
    if (!buffers->changes || !buffers->touched)
        return false;

    int width = image->width;
    size_t rays_per_row = (size_t)(rays->count / image->height);
    uint64_t full = rays_per_row * COVERAGE_ONE;
    uint64_t scale = (((uint64_t)SOLID << 32) + full - 1) / full;
    for (int y = 0; y < image->height; y++) {
        size_t begin = rays->starts[y * rays_per_row];
        size_t count = rays->starts[(y + 1) * rays_per_row] - begin;
        struct row_shader shader = { .out = runs_begin_row(image, 2 * count), .scale = scale };
        if (!shader.out)
            return false;
        uint64_t words = 0; /* the touched ones, modulo 64 */
        for (const int64_t *span = rays->depths + begin; span < rays->depths + begin + count;
             span += 2) {
            add_boundary(span[0], 1, width, buffers->changes, buffers->touched, &words);
            add_boundary(span[1], -1, width, buffers->changes, buffers->touched, &words);
        }
        for (size_t base = 0; base < word_count; base += 64) {
            for (uint64_t bits = words; bits; bits &= bits - 1) {
                size_t word = base + (size_t)__builtin_ctzll(bits);
                if (word < word_count)
                    shade_word(&shader, buffers, word);
            }
        }
        runs_end_row(image, shader.out);
    }
    return true;
}

void shade_buffers_free(struct shade_buffers *buffers)
{
    free(buffers->changes);
    free(buffers->touched);
    *buffers = (struct shade_buffers){ 0 };
}
