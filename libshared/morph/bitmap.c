#include "morph/bitmap.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/hot.h"

bool bitmap_reset(struct bitmap *bitmap, const struct extent *window)
{
    bitmap->window = *window;
    bitmap->words_per_row = ((size_t)(window->right - window->left) + 63) / 64;
    size_t count = bitmap->words_per_row * (size_t)(window->bottom - window->top);
    if (!ARRAY_RESERVE(bitmap->words, bitmap->capacity, count + 1))
        return false;
    memset(bitmap->words, 0, count * sizeof *bitmap->words);
    return true;
}

/* The first word from `i` on that differs, or `count`. Most of a row is skipped, so by fours. */
static inline size_t skip_equal(const uint64_t *words, size_t i, size_t count, uint64_t word)
{
    while (i + 4 <= count
           && !((words[i] ^ word) | (words[i + 1] ^ word) | (words[i + 2] ^ word)
                | (words[i + 3] ^ word)))
        i += 4;
    while (i < count && words[i] == word)
        i++;
    return i;
}

static uint32_t *row_to_steps(const uint64_t *words, size_t count, uint64_t inversion,
                              const struct extent *window, uint32_t *out)
{
    uint64_t unchanged = inversion; /* the word that would go on as the last pixel was */
    int value = 0;
    for (size_t i = 0; (i = skip_equal(words, i, count, unchanged)) < count; i++) {
        uint64_t changes = words[i] ^ (words[i] << 1 | (unchanged & 1));
        for (; changes; changes &= changes - 1) {
            int column = window->left + 64 * (int)i + __builtin_ctzll(changes);
            if (column >= window->right)
                break;
            value ^= SOLID;
            *out++ = step_at(column, value);
        }
        unchanged = 0 - (words[i] >> 63);
    }
    *out = step_at(window->right, 0);
    return out + (value != 0);
}

HOT_LOOP bool bitmap_to_runs(const struct bitmap *bitmap, bool takes_unpainted, int width,
                             int height, struct runs *mask)
{
    const struct extent *window = &bitmap->window;
    if (!runs_reset(mask, width, height))
        return false;
    runs_add_empty_rows(mask, window->top);
    for (int y = 0; y < window->bottom - window->top; y++) {
        uint32_t *out = runs_begin_row(mask, (size_t)width + 1);
        if (!out)
            return false;
        const uint64_t *words = bitmap->words + (size_t)y * bitmap->words_per_row;
        uint64_t inversion = takes_unpainted ? ~(uint64_t)0 : 0;
        runs_end_row(mask, row_to_steps(words, bitmap->words_per_row, inversion, window, out));
    }
    runs_add_empty_rows(mask, height - window->bottom);
    return true;
}

void bitmap_free(struct bitmap *bitmap)
{
    free(bitmap->words);
    *bitmap = (struct bitmap){ 0 };
}
