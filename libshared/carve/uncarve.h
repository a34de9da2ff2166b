/* A carved stack as a flow of even layers again. */
#ifndef LITHOPIPE_CARVE_UNCARVE_H
#define LITHOPIPE_CARVE_UNCARVE_H

#include "morph/flow.h"

struct uncarving {
    double dz; /* 0 for that of the thinnest page */

    /* Sets the value, at first SOLID, that a page's pixels get. Where pages meet, the higher wins.
     */
    bool (*label)(void *context, const struct page *page, int *value, struct error *err);
    void *context;
};

/* The reader can be rewound, and must outlive the flow. Free the flow whatever the result. */
bool flow_from_carved(struct flow **flow, struct stack_reader *reader,
                      const struct uncarving *uncarving, struct error *err);

#endif
