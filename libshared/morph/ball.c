#include "morph/ball.h"

#include <omp.h>
#include <stdlib.h>

#include "base/array.h"
#include "morph/disc.h"
#include "morph/masks.h"
#include "stack/layering.h"

enum {
    PAGES_PER_THREAD = 16 /* threads spin between batches, at the cost of other stages */
};

struct source_page {
    struct page page;
    struct strips strips;
    bool equals_previous;
};

struct lane {
    struct disc_workspace workspace;
    struct tier *tiers;
};

/* Pages are indexed as the source's are, so added layers below it have negative indices. */
struct ball {
    struct flow flow;
    struct flow *source;
    struct ball_step step;

    struct source_page *ring;
    int ring_size;
    int loaded;
    bool has_source_ended;

    struct page *batch;
    int batch_size;
    int batch_start;
    int batch_count;
    int batch_given;
    struct lane *lanes;
    int lane_count;
};

static struct source_page *source_at(const struct ball *ball, int index)
{
    return &ball->ring[index % ball->ring_size];
}

static bool load_through(struct ball *ball, int last, struct error *err)
{
    int first_new = ball->loaded;
    while (ball->loaded <= last && !ball->has_source_ended) {
        struct page *page = &source_at(ball, ball->loaded)->page;
        if (!ball->source->next(ball->source, page, &ball->has_source_ended, err))
            return false;
        if (ball->has_source_ended)
            break;
        if (!ball->step.erodes && !page_regrid(page, &ball->step.grid, err))
            return false;
        ball->loaded++;
    }
    bool ok = true;
#pragma omp parallel for schedule(dynamic) reduction(&& : ok) num_threads(ball->lane_count)
    for (int index = first_new; index < ball->loaded; index++) {
        struct source_page *source = source_at(ball, index);
        source->equals_previous =
            index > 0 && runs_equal(&source->page.runs, &source_at(ball, index - 1)->page.runs);
        ok = strips_build(&source->page.runs, ball->step.erodes, &source->strips) && ok;
    }
    return ok || FAIL_MEMORY(err);
}

/* A layer that repeats its neighbour nearer the ball's middle has a smaller disc, and adds nothing.
 */
static int list_tiers(const struct ball *ball, int middle, struct tier *tiers)
{
    const struct layer *first = &ball->flow.first;
    double radius = ball->step.radius * (1 + RADIUS_TOLERANCE);
    int lowest = MAX(middle - ball->step.reach, 0);
    int highest = MIN(middle + ball->step.reach, ball->loaded - 1);
    int nearest = CLAMP(middle, lowest, highest);
    int count = 0;
    for (int index = lowest; index <= highest; index++) {
        if (index != nearest && source_at(ball, index + (index < nearest))->equals_previous)
            continue;
        const struct source_page *source = source_at(ball, index);
        double height = abs(index - middle) * first->dz;
        double section = sqrt(fmax((radius - height) * (radius + height), 0));
        tiers[count++] = (struct tier){ &source->page.runs,
                                        { section, first->grid.dx, first->grid.dy },
                                        &source->strips };
    }
    return count;
}

static bool make_page(const struct ball *ball, int index, struct lane *lane, struct page *page)
{
    const struct ball_step *step = &ball->step;
    const struct page *nearest = &source_at(ball, CLAMP(index, 0, ball->loaded - 1))->page;
    struct layer layer = layer_stepped(&ball->source->first, index);
    layer.grid = nearest->layer.grid;
    struct error only_memory;
    if (!page_derive(page, &layer, nearest, &only_memory))
        return false;
    page->number = index + step->added_layers + 1;

    bool meets_void = index - step->reach < 0 || index + step->reach >= ball->loaded;
    if (step->erodes && meets_void) {
        runs_add_empty_rows(&page->runs, layer.grid.height);
    } else {
        int count = list_tiers(ball, index, lane->tiers);
        if (!(step->erodes ? tiers_erode : tiers_dilate)(lane->tiers, count, &lane->workspace,
                                                         &page->runs))
            return false;
    }
    return page_regrid(page, &step->grid, &only_memory);
}

static bool make_batch(struct ball *ball, struct error *err)
{
    ball->batch_start += ball->batch_count;
    ball->batch_given = 0;
    if (!load_through(ball, ball->batch_start + ball->batch_size - 1 + ball->step.reach, err))
        return false;
    ball->batch_count = ball->batch_size;
    if (ball->has_source_ended) {
        int left =
            ball->loaded > 0 ? ball->loaded + ball->step.added_layers - ball->batch_start : 0;
        ball->batch_count = CLAMP(left, 0, ball->batch_size);
    }
    bool ok = true;
#pragma omp parallel for schedule(dynamic) reduction(&& : ok) num_threads(ball->lane_count)
    for (int i = 0; i < ball->batch_count; i++) {
        struct lane *lane = &ball->lanes[omp_get_thread_num()];
        ok = make_page(ball, ball->batch_start + i, lane, &ball->batch[i]) && ok;
    }
    return ok || FAIL_MEMORY(err);
}

static bool next_page(struct flow *flow, struct page *page, bool *is_end, struct error *err)
{
    struct ball *ball = (struct ball *)flow;
    if (ball->batch_given == ball->batch_count && !make_batch(ball, err))
        return false;
    *is_end = ball->batch_count == 0;
    if (!*is_end) {
        struct page spare = *page;
        *page = ball->batch[ball->batch_given];
        ball->batch[ball->batch_given++] = spare;
    }
    return true;
}

static void free_ball(struct flow *flow)
{
    struct ball *ball = (struct ball *)flow;
    for (int i = 0; ball->ring && i < ball->ring_size; i++) {
        page_free(&ball->ring[i].page);
        strips_free(&ball->ring[i].strips);
    }
    for (int i = 0; ball->batch && i < ball->batch_size; i++)
        page_free(&ball->batch[i]);
    for (int i = 0; ball->lanes && i < ball->lane_count; i++) {
        disc_workspace_free(&ball->lanes[i].workspace);
        free(ball->lanes[i].tiers);
    }
    free(ball->ring);
    free(ball->batch);
    free(ball->lanes);
    flow_free(ball->source);
    free(ball);
}

bool flow_ball(struct flow **flow, const struct ball_step *step, struct error *err)
{
    struct ball *ball = calloc(1, sizeof *ball);
    if (!ball)
        return FAIL_MEMORY(err);
    struct flow *source = *flow;
    *flow = &ball->flow;
    ball->flow = (struct flow){
        .first = layer_stepped(&source->first, -step->added_layers),
        .most_pages = source->most_pages + 2 * step->added_layers,
        .next = next_page,
        .free = free_ball,
    };
    ball->flow.first.grid = step->grid;
    ball->source = source;
    ball->step = *step;
    ball->lane_count = omp_get_max_threads();
    ball->batch_size = PAGES_PER_THREAD * ball->lane_count;
    ball->batch_start = -step->added_layers;

    /* One slot more than the window, for the read that finds the end. */
    ball->ring_size = MIN(2 * step->reach + ball->batch_size, source->most_pages) + 1;
    ball->ring = array_new((size_t)ball->ring_size, sizeof *ball->ring);
    ball->batch = array_new((size_t)ball->batch_size, sizeof *ball->batch);
    ball->lanes = array_new((size_t)ball->lane_count, sizeof *ball->lanes);
    bool ok = ball->ring && ball->batch && ball->lanes;
    for (int i = 0; ok && i < ball->lane_count; i++) {
        ball->lanes[i].tiers = array_new((size_t)ball->ring_size, sizeof(struct tier));
        ok = ball->lanes[i].tiers;
    }
    return ok || FAIL_MEMORY(err);
}
