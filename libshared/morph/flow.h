/* Evenly spaced layers on one grid, pulled one at a time from the bottom up. Flows can be chained.
 */
#ifndef LITHOPIPE_MORPH_FLOW_H
#define LITHOPIPE_MORPH_FLOW_H

#include "stack/reader.h"

struct flow {
    struct layer first; /* of kind mask */
    int most_pages;

    /* Fills the page, or sets *is_end. It may be called again after the end. */
    bool (*next)(struct flow *flow, struct page *page, bool *is_end, struct error *err);
    void (*free)(struct flow *flow);
};

/*
 * The stack as masks: grey is solid from half coverage up. Refuses other kinds, carved stacks, and
 * layers that are uneven or missing. The reader stays the caller's, and must outlive the flow.
 */
bool flow_from_stack(struct flow **flow, struct stack_reader *reader, struct error *err);

/* Frees the whole chain. NULL-safe. */
void flow_free(struct flow *flow);

#endif
