#include "base/array.h"

#include <stdlib.h>

void *array_grow(void *items, size_t *capacity, size_t needed, size_t item_size)
{
    size_t wanted = MAX(needed, *capacity + *capacity / 2 + 16);
    void *moved = reallocarray(items, wanted, item_size);
    if (!moved)
        return items;
    *capacity = wanted;
    return moved;
}

void *array_new(size_t count, size_t item_size)
{
    return calloc(MAX(count, 1), item_size);
}
