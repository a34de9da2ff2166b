#include "compare/difference.h"

#include <stdlib.h>

#include "base/array.h"
#include "morph/ball.h"
#include "morph/brush.h"
#include "raster/combine.h"
#include "stack/layering.h"

struct held_flow {
    struct flow flow;
    const struct mask_stack *stack;
    int next_layer;
};

struct sorting {
    struct flow *eroded;
    struct flow *dilated;
    struct page core;
    struct page hull;
    struct page masks[VERDICT_COUNT];
    struct runs wrong;
};

static bool next_held(struct flow *flow, struct page *page, bool *is_end, struct error *err)
{
    struct held_flow *held = (struct held_flow *)flow;
    *is_end = held->next_layer == held->stack->count;
    if (*is_end)
        return true;
    struct layer layer = layer_stepped(&flow->first, held->next_layer);
    page->number = held->next_layer + 1;
    return page_reset(page, &layer, err)
           && (runs_copy(&held->stack->layers[held->next_layer++], &page->runs)
               || FAIL_MEMORY(err));
}

static void free_held(struct flow *flow)
{
    free(flow);
}

/* The stack eroded or dilated by the skin, on its own voxels. */
static bool open_skinned(struct flow **flow, const struct mask_stack *stack, double skin,
                         bool erodes, struct error *err)
{
    struct held_flow *held = malloc(sizeof *held);
    if (!held)
        return FAIL_MEMORY(err);
    *held = (struct held_flow){ { stack->first, stack->count, next_held, free_held }, stack, 0 };
    *flow = &held->flow;
    if (skin == 0)
        return true;
    /* Beyond the stack's diagonal a skin changes nothing more, and would only cost memory. */
    struct box box = mask_stack_box(stack);
    double radius = fmin(skin, box_diagonal(&box));
    const struct ball_step step = {
        .erodes = erodes,
        .radius = radius,
        .reach = MIN(radius_in_steps(radius, stack->first.dz), stack->count),
        .grid = stack->first.grid,
    };
    return flow_ball(flow, &step, err);
}

static bool sort_layer(struct sorting *sorting, const struct runs *design, const struct runs *print)
{
    struct page *masks = sorting->masks;
    struct runs *wrong = &sorting->wrong;
    const struct runs *core = &sorting->core.runs;
    const struct runs *hull = &sorting->hull.runs;
    return runs_combine(design, print, COMBINE_AND, &masks[VERDICT_SHARED].runs)
           && runs_combine(design, print, COMBINE_SUB, wrong)
           && runs_combine(wrong, core, COMBINE_AND, &masks[VERDICT_MISSING].runs)
           && runs_combine(wrong, core, COMBINE_SUB, &masks[VERDICT_MISSING_IN_SKIN].runs)
           && runs_combine(print, design, COMBINE_SUB, wrong)
           && runs_combine(wrong, hull, COMBINE_SUB, &masks[VERDICT_EXCESS].runs)
           && runs_combine(wrong, hull, COMBINE_AND, &masks[VERDICT_EXCESS_IN_SKIN].runs);
}

bool difference_tally(const struct stack_pair *pair, double skin,
                      const struct difference_sink *sink, struct tally *tally, struct error *err)
{
    const struct mask_stack *design = &pair->design;
    struct sorting sorting = { 0 };
    *tally = (struct tally){ 0 };
    bool ok = open_skinned(&sorting.eroded, design, skin, true, err)
              && open_skinned(&sorting.dilated, design, skin, false, err);
    for (int i = 0; ok && i < design->count; i++) {
        bool is_end;
        ok = sorting.eroded->next(sorting.eroded, &sorting.core, &is_end, err)
             && sorting.dilated->next(sorting.dilated, &sorting.hull, &is_end, err)
             && (sort_layer(&sorting, &design->layers[i], &pair->print.layers[i])
                 || FAIL_MEMORY(err));
        if (!ok)
            break;
        tally->core += runs_sum(&sorting.core.runs) / SOLID;
        for (int verdict = 0; verdict < VERDICT_COUNT; verdict++) {
            sorting.masks[verdict].layer = layer_stepped(&design->first, i);
            tally->voxels[verdict] += runs_sum(&sorting.masks[verdict].runs) / SOLID;
        }
        ok = sink->take(sink->context, sorting.masks, err);
    }
    flow_free(sorting.eroded);
    flow_free(sorting.dilated);
    page_free(&sorting.core);
    page_free(&sorting.hull);
    for (int verdict = 0; verdict < VERDICT_COUNT; verdict++)
        page_free(&sorting.masks[verdict]);
    runs_free(&sorting.wrong);
    return ok;
}
