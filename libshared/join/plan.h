/*
 * What a join will write. The first page must state the grid, bounds and page count of the whole,
 * so the inputs are surveyed before any is copied. One input taken whole needs no survey.
 */
#ifndef LITHOPIPE_JOIN_PLAN_H
#define LITHOPIPE_JOIN_PLAN_H

#include "base/reporter.h"
#include "join/selection.h"
#include "stack/reader.h"

struct join_input {
    const char *path;
    struct stack_reader *reader; /* NULL while a file is closed; a pipe cannot be opened twice */
    struct grid grid;
    double dz;        /* of its first page */
    int pages_before; /* in the inputs ahead of it */
    int last_kept;    /* its last page to copy, or 0 */
    struct stack_header header;
    double own_height; /* of a slab's own pages together */
};

/* Zero-initialise it. */
struct join_plan {
    struct join_input *inputs;
    int input_count;
    struct stack_header header;
    struct layer layer; /* the kind and unit, and the grid that covers all inputs */
    bool is_carved;     /* each page then keeps its own grid */
    bool is_hybrid;
    bool joins_slabs;
    double most_raster_size;

    bool is_surveyed;
    bool *is_kept; /* for each page of all inputs, if they were surveyed */
    size_t kept_capacity;
};

/*
 * It takes over the open reader of the first path. The paths must outlive the plan. Free it
 * whatever the result. A lone slab is refused, as the others are missing, unless it may pass or
 * pages are selected from it.
 */
bool join_plan_make(struct join_plan *plan, struct stack_reader **first, const char *const *paths,
                    int path_count, const struct selection *selection, bool may_pass_slab,
                    const struct reporter *reporter, struct error *err);

void join_plan_free(struct join_plan *plan);

#endif
