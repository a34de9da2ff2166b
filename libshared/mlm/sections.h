/* A window of the input's layers, which moves up as the carving does. Heights count from the plate.
 */
#ifndef LITHOPIPE_MLM_SECTIONS_H
#define LITHOPIPE_MLM_SECTIONS_H

#include "mlm/request.h"
#include "morph/algebra.h"
#include "morph/flow.h"
#include "morph/follower.h"

struct section {
    struct runs solid;
    struct runs inverse; /* only in subtractive mode */
    struct runs plain;   /* where the user wants no fine detail */
};

/* Zero-initialise it, and free it whatever happens. */
struct sections {
    const struct mlm_request *request;
    struct algebra *algebra;
    struct flow *flow;
    struct follower plain_stack;
    struct page page;
    double dz;

    struct section *window; /* of the layers from `first` up to `end` */
    int first;
    int end;
    size_t capacity;
    bool has_ended;
    struct section beyond; /* above and below the stack */
};

/* Sections come on the algebra's grid, which covers the stack's. */
bool sections_open(struct sections *sections, struct stack_reader *reader,
                   const struct mlm_request *request, struct algebra *algebra, struct error *err);

/* Reads all that begin below the height. Pointers to sections do not outlast this or the next. */
bool sections_load_below(struct sections *sections, double height, struct error *err);
void sections_forget_before(struct sections *sections, int index);

/* The index of the layer that a height is in. */
int sections_index(const struct sections *sections, double height);

const struct section *sections_at(const struct sections *sections, int index);

void sections_free(struct sections *sections);

#endif
