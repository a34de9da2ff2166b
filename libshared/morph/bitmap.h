/* A window of packed bits that spans are painted into, in any order. */
#ifndef LITHOPIPE_MORPH_BITMAP_H
#define LITHOPIPE_MORPH_BITMAP_H

#include "raster/runs.h"

/* Zero-initialise it. It keeps its memory from one reset to the next. */
struct bitmap {
    struct extent window;
    size_t words_per_row;
    uint64_t *words;
    size_t capacity;
};

/* Here and below, false means that memory ran out. */
bool bitmap_reset(struct bitmap *bitmap, const struct extent *window);

/* The row is inside the window. The span, from left up to right, is clipped to it. */
static inline void bitmap_paint(struct bitmap *bitmap, int y, int left, int right)
{
    const struct extent *window = &bitmap->window;
    int first = (left > window->left ? left : window->left) - window->left;
    int last = (right < window->right ? right : window->right) - window->left - 1;
    if (first > last)
        return;
    uint64_t *row = bitmap->words + (size_t)(y - window->top) * bitmap->words_per_row;
    uint64_t *word = row + first / 64;
    uint64_t *last_word = row + last / 64;
    uint64_t bits = ~(uint64_t)0 << first % 64;
    if (word < last_word) {
        *word++ |= bits;
        bits = ~(uint64_t)0;
        while (word < last_word)
            *word++ = bits;
    }
    *last_word |= bits & ~(uint64_t)0 >> (63 - last % 64);
}

/* A mask of what is painted in the window, or of what is not. The window lies within the mask. */
bool bitmap_to_runs(const struct bitmap *bitmap, bool takes_unpainted, int width, int height,
                    struct runs *mask);

void bitmap_free(struct bitmap *bitmap);

#endif
