/* Masks kept in a scratch file so that memory does not grow with the stack. */
#ifndef LITHOPIPE_CHECK_TAPE_H
#define LITHOPIPE_CHECK_TAPE_H

#include "base/error.h"
#include "raster/runs.h"

/* Zero-initialise it. */
struct tape {
    bool is_open;
    int descriptor;
    int count;
    uint64_t size;
    struct tape_entry {
        uint64_t offset;
        size_t steps;
        int width;
        int height;
    } * entries;
    size_t capacity;
};

bool tape_add(struct tape *tape, const struct runs *mask, struct error *err);

/* The index counts from 0, and is below the count. */
bool tape_read(const struct tape *tape, int index, struct runs *mask, struct error *err);

void tape_free(struct tape *tape);

#endif
