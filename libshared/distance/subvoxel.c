#include "distance/subvoxel.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/budget.h"
#include "distance/nearest.h"
#include "distance/plane.h"
#include "stack/layering.h"

enum {
    BATCH_PAGES = 8,    /* searched together, to share the first cuts through all surfels */
    CONTENDER_COST = 64 /* a thread's bytes for each surfel, which stands in several lists */
};

struct context {
    const struct distance_job *job;
    struct surfel_finder finder;
    struct surfels surfels;
    struct page input;
    struct page *waiting; /* read and not yet fetched: keys, layer and the mask as runs */
    size_t waiting_count;
    size_t waiting_capacity;
    int fetched;
    bool is_drained;
};

struct batch {
    struct page pages[BATCH_PAGES];
    int first_page;
    int page_count;
    struct surfels own_surfels;
    const struct surfels *surfels; /* its own, or the context's if those no longer change */
};

static double patch_length(const struct layer *layer)
{
    return PATCH_RADIUS_3D * layer_coarsest_pitch(layer);
}

static bool read_page(struct context *context, struct error *err)
{
    struct page *input = &context->input;
    if (!job_read(context->job, input, &context->is_drained, err))
        return false;
    if (context->is_drained)
        return context->job->is_2d || surfels_finish(&context->finder, &context->surfels)
               || FAIL_MEMORY(err);
    if (!ARRAY_RESERVE(context->waiting, context->waiting_capacity, context->waiting_count + 1))
        return FAIL_MEMORY(err);
    struct page *page = &context->waiting[context->waiting_count++];
    *page = (struct page){ .layer = input->layer };
    bytes_append(&page->keys, input->keys.data, input->keys.size);
    if (!bytes_check(&page->keys, err) || !job_unpack(context->job, input, &page->runs, err))
        return false;
    if (context->job->is_2d) {
        context->surfels.count = 0;
        return surfels_of_layer(&context->finder, input, &context->surfels) || FAIL_MEMORY(err);
    }
    if ((double)context->surfels.count * (sizeof(struct surfel) + CONTENDER_COST)
        > context->job->memory)
        return FAIL_IN(err, stack_name(context->job->reader),
                       "its surface does not fit in the memory allowed, as --subvoxel needs; "
                       "give a small --max, or more --memory");
    return surfels_add_page(&context->finder, input, &page->runs, &context->surfels)
           || FAIL_MEMORY(err);
}

static bool read_ahead(struct context *context, struct error *err)
{
    const struct distance_job *job = context->job;
    int reach = job_reach(job, patch_length(&job->first)) + SURFEL_LAG + 1;
    size_t wanted = job->is_2d ? 1 : (size_t)(BATCH_PAGES + reach);
    while (!context->is_drained && context->waiting_count < wanted) {
        if (!read_page(context, err))
            return false;
    }
    return true;
}

/* Drops the surfels that lie too far below to matter again, and copies the others. */
static bool copy_window(struct context *context, struct surfels *copy)
{
    const struct distance_job *job = context->job;
    struct surfels *surfels = &context->surfels;
    double lowest = context->fetched * job->first.dz - job->limit - patch_length(&job->first);
    if (!ARRAY_RESERVE(copy->items, copy->capacity, surfels->count))
        return false;
    copy->count = 0;
    for (size_t i = 0; i < surfels->count; i++) {
        if (job->is_2d || surfels->items[i].position[2] >= lowest) {
            copy->items[copy->count] = surfels->items[i];
            surfels->items[copy->count++] = surfels->items[i];
        }
    }
    surfels->count = copy->count;
    return true;
}

static bool fetch(void *opaque, void *item, bool *is_end, struct error *err)
{
    struct context *context = opaque;
    struct batch *batch = item;
    if (!read_ahead(context, err))
        return false;
    *is_end = context->waiting_count == 0;
    if (*is_end)
        return true;
    batch->surfels = context->is_drained ? &context->surfels : &batch->own_surfels;
    if (!context->is_drained && !copy_window(context, &batch->own_surfels))
        return FAIL_MEMORY(err);

    batch->first_page = context->job->is_2d ? 0 : context->fetched;
    batch->page_count = (int)MIN(context->waiting_count, BATCH_PAGES);
    for (int i = 0; i < batch->page_count; i++) {
        struct bytes packed = batch->pages[i].packed;
        batch->pages[i].packed = (struct bytes){ 0 };
        page_free(&batch->pages[i]);
        batch->pages[i] = context->waiting[i];
        batch->pages[i].packed = packed;
    }
    context->fetched += batch->page_count;
    context->waiting_count -= (size_t)batch->page_count;
    memmove(context->waiting, context->waiting + batch->page_count,
            context->waiting_count * sizeof *context->waiting);
    return true;
}

static void negate_void(const struct runs *mask, float *distances)
{
    for (int y = 0; y < mask->height; y++, distances += mask->width) {
        struct row row = runs_row(mask, y);
        int x = 0;
        for (const uint32_t *span = row.begin; span < row.end; span += 2) {
            for (; x < step_column(span[0]); x++)
                distances[x] = -distances[x];
            x = step_column(span[1]);
        }
        for (; x < mask->width; x++)
            distances[x] = -distances[x];
    }
}

static bool work(const void *context, void *item, void *contenders, struct error *err)
{
    const struct distance_job *job = ((const struct context *)context)->job;
    struct batch *batch = item;
    float *distances[BATCH_PAGES];
    for (int i = 0; i < batch->page_count; i++) {
        distances[i] = page_become_field(&batch->pages[i]);
        if (!distances[i])
            return FAIL_MEMORY(err);
    }
    const struct grid *grid = &batch->pages[0].layer.grid;
    const struct nearest_search search = {
        .surfels = batch->surfels,
        .pitch = { (float)grid->dx, (float)grid->dy, (float)job->first.dz },
        .patch_radius = job->is_2d ? PATCH_RADIUS_2D : PATCH_RADIUS_3D,
        .limit = (float)job->limit,
        .width = grid->width,
        .height = grid->height,
        .first_page = batch->first_page,
        .page_count = batch->page_count,
        .distances = distances,
    };
    if (!nearest_measure(&search, contenders))
        return FAIL_MEMORY(err);
    for (int i = 0; i < batch->page_count; i++)
        negate_void(&batch->pages[i].runs, distances[i]);
    return true;
}

static bool deliver(void *context, void *item, struct error *err)
{
    const struct batch *batch = item;
    for (int i = 0; i < batch->page_count; i++) {
        if (!stack_write_packed(((struct context *)context)->job->writer, &batch->pages[i], err))
            return false;
    }
    return true;
}

static void free_batch(void *item)
{
    struct batch *batch = item;
    for (int i = 0; i < BATCH_PAGES; i++)
        page_free(&batch->pages[i]);
    free(batch->own_surfels.items);
}

static void free_contenders(void *contenders)
{
    free(((struct contenders *)contenders)->items);
}

bool subvoxel_distances(const struct distance_job *job, struct error *err)
{
    struct context context = { .job = job };
    const struct conveyor conveyor = {
        .context = &context,
        .item_size = sizeof(struct batch),
        .workspace_size = sizeof(struct contenders),
        .fetch = fetch,
        .work = work,
        .deliver = deliver,
        .free_item = free_batch,
        .free_workspace = free_contenders,
    };

    /* The first window tells how many surfels a thread will have to sort through. */
    bool ok = read_ahead(&context, err);
    double surfels = (double)context.surfels.count;
    double batch_size =
        (double)(plane_room(&job->first.grid) * sizeof(float)) * (job->is_2d ? 1 : BATCH_PAGES);
    ok = ok
         && budget_run(&conveyor, job->memory - surfels * sizeof(struct surfel),
                       2 * batch_size + surfels * CONTENDER_COST, err);

    for (size_t i = 0; i < context.waiting_count; i++)
        page_free(&context.waiting[i]);
    free(context.waiting);
    free(context.surfels.items);
    page_free(&context.input);
    surfel_finder_free(&context.finder);
    return ok;
}
