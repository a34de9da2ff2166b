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

struct queued_page {
    struct page page;
    struct queued_page *next;
};

struct tee_copy {
    struct flow flow;
    struct queued_page *oldest;
    struct queued_page **end;
};

struct tee {
    struct flow flow;
    struct flow *source;
    struct tee_copy copy;
};

static bool next_of_tee(struct flow *flow, struct page *page, bool *is_end, struct error *err)
{
    struct tee *tee = (struct tee *)flow;
    if (!tee->source->next(tee->source, page, is_end, err))
        return false;
    if (*is_end)
        return true;
    struct queued_page *queued = calloc(1, sizeof *queued);
    if (!queued)
        return FAIL_MEMORY(err);
    *tee->copy.end = queued;
    tee->copy.end = &queued->next;
    return page_derive(&queued->page, &page->layer, page, err)
           && (runs_copy(&page->runs, &queued->page.runs) || FAIL_MEMORY(err));
}

static bool next_of_copy(struct flow *flow, struct page *page, bool *is_end, struct error *err)
{
    (void)err;
    struct tee_copy *copy = (struct tee_copy *)flow;
    struct queued_page *oldest = copy->oldest;
    *is_end = !oldest;
    if (!oldest)
        return true;
    copy->oldest = oldest->next;
    if (!copy->oldest)
        copy->end = &copy->oldest;
    page_free(page);
    *page = oldest->page;
    free(oldest);
    return true;
}

static void free_tee(struct flow *flow)
{
    struct tee *tee = (struct tee *)flow;
    struct page page = { 0 };
    for (bool is_end = false; !is_end;)
        next_of_copy(&tee->copy.flow, &page, &is_end, NULL);
    page_free(&page);
    flow_free(tee->source);
    free(tee);
}

bool flow_tee(struct flow **flow, struct flow **copy, struct error *err)
{
    struct tee *tee = calloc(1, sizeof *tee);
    if (!tee)
        return FAIL_MEMORY(err);
    tee->source = *flow;
    tee->flow = (struct flow){ (*flow)->first, (*flow)->most_pages, next_of_tee, free_tee };
    tee->copy.flow = (struct flow){ (*flow)->first, (*flow)->most_pages, next_of_copy, NULL };
    tee->copy.end = &tee->copy.oldest;
    *flow = &tee->flow;
    *copy = &tee->copy.flow;
    return true;
}

void flow_free(struct flow *flow)
{
    if (flow && flow->free)
        flow->free(flow);
}
