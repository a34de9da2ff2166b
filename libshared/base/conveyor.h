/*
 * Works on a sequence of items with all threads, and keeps their order.
 *
 * Threads that have nothing to do sleep. OpenMP's own barriers spin, which would take the
 * processor from the other stages of a pipe.
 */
#ifndef LITHOPIPE_BASE_CONVEYOR_H
#define LITHOPIPE_BASE_CONVEYOR_H

#include <stddef.h>

#include "base/error.h"

struct conveyor {
    void *context;

    /* Items and workspaces start zeroed and are used again, so they can keep their buffers. */
    size_t item_size;
    size_t workspace_size; /* one for each thread; may be 0 */

    /* One call at a time, in order. Fills the item, or sets *is_end. */
    bool (*fetch)(void *context, void *item, bool *is_end, struct error *err);

    /* Many calls at once. May be NULL. */
    bool (*work)(const void *context, void *item, void *workspace, struct error *err);

    /* One call at a time, in order, though it may overlap a fetch. */
    bool (*deliver)(void *context, void *item, struct error *err);

    void (*free_item)(void *item);
    void (*free_workspace)(void *workspace); /* may be NULL */
};

/* The error is that of the earliest item that failed, whatever the number of threads. */
bool conveyor_run(const struct conveyor *conveyor, struct error *err);

#endif
