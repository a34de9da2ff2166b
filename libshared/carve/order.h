/*
 * Writes carved layers in an order that can be printed. A region that touches nothing written yet
 * waits for the layers beside it. If none of them takes hold of it, it hangs free.
 */
#ifndef LITHOPIPE_CARVE_ORDER_H
#define LITHOPIPE_CARVE_ORDER_H

#include "carve/layer.h"
#include "regions/regions.h"
#include "stack/writer.h"

enum {
    MOST_PAGES_PER_LAYER = 3
};

/* Set the members down to the gap, and leave the rest zero. */
struct order {
    struct stack_writer *writer;
    struct algebra *algebra;
    enum unit unit;
    double plate_z;
    double z_tolerance; /* heights closer than this are the same */
    const char *keys;   /* further lines for every page */
    bool names_action;
    bool drops_hanging;

    struct tally hanging;
    int page_count;
    struct carved_layer *written;
    struct carved_layer *waiting;
    struct regions regions;
    struct runs holds;
    struct runs held;
    struct page page;
};

/* Layers that add come by rising bottom. One that removes comes after all that it cuts into. */
bool order_submit(struct order *order, const struct carved_layer *layer, struct error *err);

/* Settles whatever is still waiting. */
bool order_finish(struct order *order, struct error *err);

void order_free(struct order *order);

#endif
