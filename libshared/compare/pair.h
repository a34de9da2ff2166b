/* A design and a print, held as runs on one grid that covers both. */
#ifndef LITHOPIPE_COMPARE_PAIR_H
#define LITHOPIPE_COMPARE_PAIR_H

#include "stack/page.h"

struct mask_stack {
    struct layer first;
    int count;
    struct runs *layers;
};

/* Zero-initialise it, and free it whatever the result. Both have the same grid and layers. */
struct stack_pair {
    struct mask_stack design;
    struct mask_stack print;
};

/* Grey is solid from half coverage up. Refuses stacks that are not on one lattice. */
bool stack_pair_read(struct stack_pair *pair, const char *design_path, const char *print_path,
                     struct error *err);

void stack_pair_free(struct stack_pair *pair);

/* The space that the stack covers. */
struct box mask_stack_box(const struct mask_stack *stack);

#endif
