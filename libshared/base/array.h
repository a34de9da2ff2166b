/* Growing arrays, and the small arithmetic that goes with indexing them. */
#ifndef LITHOPIPE_BASE_ARRAY_H
#define LITHOPIPE_BASE_ARRAY_H

#include <stdbool.h>
#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* These evaluate their arguments twice. */
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define CLAMP(value, low, high) MIN(MAX(value, low), high)

/* Returns the moved array, or the old one with *capacity unchanged when memory runs out. */
void *array_grow(void *items, size_t *capacity, size_t needed, size_t item_size);

/* Makes room for `needed` items in all. False when memory runs out; the array then stays valid. */
#define ARRAY_RESERVE(items, capacity, needed)                                                     \
    ((size_t)(needed) <= (capacity)                                                                \
     || ((items) = array_grow(items, &(capacity), needed, sizeof *(items)),                        \
         (size_t)(needed) <= (capacity)))

/* A zeroed array. Unlike calloc, NULL always means that memory ran out, even for no items. */
void *array_new(size_t count, size_t item_size) __attribute__((malloc));

#endif
