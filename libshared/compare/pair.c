#include "compare/pair.h"

#include <stdlib.h>

#include "base/array.h"
#include "morph/flow.h"
#include "morph/masks.h"
#include "stack/layering.h"

static bool add_layer(struct mask_stack *stack, size_t *capacity, const struct runs *runs)
{
    if (!ARRAY_RESERVE(stack->layers, *capacity, (size_t)stack->count + 1))
        return false;
    stack->layers[stack->count] = (struct runs){ 0 };
    return runs_copy(runs, &stack->layers[stack->count++]);
}

static bool read_layers(struct stack_reader *reader, const struct grid *grid,
                        struct mask_stack *stack, struct error *err)
{
    struct flow *flow = NULL;
    struct page page = { 0 };
    size_t capacity = 0;
    bool is_end = false;
    bool ok = flow_from_stack(&flow, reader, err);
    while (ok && (ok = flow->next(flow, &page, &is_end, err)) && !is_end)
        ok = page_regrid(&page, grid, err)
             && (add_layer(stack, &capacity, &page.runs) || FAIL_MEMORY(err));
    page_free(&page);
    flow_free(flow);
    return ok;
}

/* Adds empty layers: `below` under the stack, and the rest of `count` over it. */
static bool pad_layers(struct mask_stack *stack, const struct layer *first, int below, int count)
{
    struct runs *layers = array_new(count, sizeof *layers);
    if (!layers)
        return false;
    for (int i = 0; i < stack->count; i++)
        layers[below + i] = stack->layers[i];
    free(stack->layers);
    *stack = (struct mask_stack){ *first, count, layers };
    for (int i = 0; i < count; i++) {
        if (layers[i].height > 0)
            continue;
        if (!runs_reset(&layers[i], first->grid.width, first->grid.height))
            return false;
        runs_add_empty_rows(&layers[i], first->grid.height);
    }
    return true;
}

static bool read_both(struct stack_pair *pair, struct stack_reader *design,
                      struct stack_reader *print, struct error *err)
{
    struct stack_offset offset;
    if (!stack_require_solid(design, false, err) || !stack_require_solid(print, false, err))
        return false;
    if (!stack_align(design, print, &offset, err)) {
        struct error cause = *err;
        error_set(err, "%s, or expose it with --like", cause.message);
        return false;
    }
    struct layer first = layer_stepped(stack_first_layer(design), MIN(offset.layer, 0));
    first.kind = KIND_MASK;
    if (abs(offset.layer) > STACK_MOST_PAGES
        || !grid_unite(&first.grid, &stack_first_layer(print)->grid, err))
        return FAIL_IN(err, stack_name(print),
                       "lies too far from %s for one stack to hold both; expose it with --like",
                       stack_name(design));
    if (!read_layers(design, &first.grid, &pair->design, err)
        || !read_layers(print, &first.grid, &pair->print, err))
        return false;
    int below_design = MAX(-offset.layer, 0);
    int below_print = MAX(offset.layer, 0);
    int count = MAX(below_design + pair->design.count, below_print + pair->print.count);
    return (pad_layers(&pair->design, &first, below_design, count)
            && pad_layers(&pair->print, &first, below_print, count))
           || FAIL_MEMORY(err);
}

bool stack_pair_read(struct stack_pair *pair, const char *design_path, const char *print_path,
                     struct error *err)
{
    struct stack_reader *design = NULL;
    struct stack_reader *print = NULL;
    bool ok = stack_open(&design, design_path, err) && stack_open(&print, print_path, err)
              && read_both(pair, design, print, err);
    stack_reader_free(design);
    stack_reader_free(print);
    return ok;
}

static void free_layers(struct mask_stack *stack)
{
    for (int i = 0; i < stack->count; i++)
        runs_free(&stack->layers[i]);
    free(stack->layers);
    *stack = (struct mask_stack){ 0 };
}

void stack_pair_free(struct stack_pair *pair)
{
    free_layers(&pair->design);
    free_layers(&pair->print);
}

struct box mask_stack_box(const struct mask_stack *stack)
{
    struct box box = layer_box(&stack->first);
    box.high[2] = box.low[2] + stack->count * stack->first.dz;
    return box;
}
