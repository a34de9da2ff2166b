/* One of several stacks that share a part's layers, so that each can go to another machine. */
#ifndef LITHOPIPE_SLICE_SLAB_H
#define LITHOPIPE_SLICE_SLAB_H

#include "slice/plan.h"

struct slab_request {
    int number; /* from 1, or 0 for the whole part */
    int count;
    struct length overlap;
};

/* An option parser for "K/N", whose target is the request. */
bool slab_parse(const char *text, void *target, struct error *err);

/* Sets the whole header but its history, and the first of the plan's layers that it has. */
bool slab_choose(const struct slab_request *request, const struct mesh *mesh,
                 const struct slice_plan *plan, struct stack_header *header, int *first_layer,
                 struct error *err);

#endif
