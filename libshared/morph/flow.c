#include "morph/flow.h"

#include <stdlib.h>

#include "morph/masks.h"
#include "stack/layering.h"

struct stack_flow {
    struct flow flow;
    struct stack_reader *reader;
};

static bool next_from_stack(struct flow *flow, struct page *page, bool *is_end, struct error *err)
{
    struct stack_reader *reader = ((struct stack_flow *)flow)->reader;
    return stack_read(reader, page, is_end, err)
           && (*is_end || (stack_check_spacing(reader, page, err) && page_make_mask(page, err)));
}

static void free_stack_flow(struct flow *flow)
{
    free(flow);
}

bool flow_from_stack(struct flow **flow, struct stack_reader *reader, struct error *err)
{
    *flow = NULL;
    if (!stack_require_solid(reader, false, err))
        return false;
    struct stack_flow *created = malloc(sizeof *created);
    if (!created)
        return FAIL_MEMORY(err);
    created->reader = reader;
    created->flow = (struct flow){
        .first = *stack_first_layer(reader),
        .most_pages = stack_header(reader)->most_pages,
        .next = next_from_stack,
        .free = free_stack_flow,
    };
    created->flow.first.kind = KIND_MASK;
    *flow = &created->flow;
    return true;
}

void flow_free(struct flow *flow)
{
    if (flow)
        flow->free(flow);
}
