#include "radon/lanes.h"

#include <string.h>
#include <sys/mman.h>

/* Mapped memory is aligned and zero, and the pages that a small part leaves alone cost nothing. */
bool lanes_reserve(struct lane_array *array, size_t count, struct error *err)
{
    if (array->at && count <= array->capacity)
        return true;
    lanes_free(array);
    size_t capacity = count + count / 4 + 1;
    void *memory = mmap(NULL, capacity * sizeof *array->at, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
        return FAIL_MEMORY(err);
    madvise(memory, capacity * sizeof *array->at, MADV_HUGEPAGE); /* a hint; it may be refused */
    *array = (struct lane_array){ .at = memory, .capacity = capacity };
    return true;
}

void lanes_clear(struct lanes *values, size_t count)
{
    memset(values, 0, count * sizeof *values);
}

void lanes_free(struct lane_array *array)
{
    if (array->at)
        munmap(array->at, array->capacity * sizeof *array->at);
    *array = (struct lane_array){ 0 };
}
