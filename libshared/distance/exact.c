#include "distance/exact.h"

#include "base/budget.h"
#include "distance/plane.h"
#include "distance/sweep.h"

/* Bytes for each pixel of a page. */
enum {
    SWEEP_COST = 8,
    THREAD_COST = 16 /* a workspace of doubles, and two pages on the conveyor */
};

struct context {
    const struct distance_job *job;
    struct gap_sweep *sweep; /* NULL in 2D */
};

struct item {
    struct page page;
    struct runs columns;
};

struct workspace {
    struct plane_workspace plane;
    struct runs rows;
    struct runs scratch;
};

static bool fetch(void *opaque, void *slot, bool *is_end, struct error *err)
{
    struct context *context = opaque;
    struct item *item = slot;
    if (context->sweep)
        return gap_sweep_next(context->sweep, &item->page, &item->columns, is_end, err);
    return job_read(context->job, &item->page, is_end, err);
}

static bool work(const void *opaque, void *slot, void *space, struct error *err)
{
    const struct distance_job *job = ((const struct context *)opaque)->job;
    struct item *item = slot;
    struct workspace *workspace = space;
    struct page *page = &item->page;
    if (job->is_2d) {
        if (!job_unpack(job, page, &workspace->rows, err))
            return false;
        if (!mask_transpose(&workspace->rows, &item->columns, &workspace->scratch)
            || !page_become_field(page))
            return FAIL_MEMORY(err);
    } else if (!mask_transpose(&item->columns, &workspace->rows, &workspace->scratch)) {
        return FAIL_MEMORY(err);
    }
    void *values = page->packed.data;
    const struct plane plane = {
        .grid = &page->layer.grid,
        .rows = &workspace->rows,
        .columns = &item->columns,
        .gaps = job->is_2d ? NULL : values,
        .dz = job->first.dz,
        .limit = job->limit,
        .simd = job->simd,
    };
    return plane_solve(&plane, &workspace->plane, values) || FAIL_MEMORY(err);
}

static bool deliver(void *context, void *item, struct error *err)
{
    return stack_write_packed(((struct context *)context)->job->writer,
                              &((struct item *)item)->page, err);
}

static void free_item(void *slot)
{
    struct item *item = slot;
    page_free(&item->page);
    runs_free(&item->columns);
}

static void free_workspace(void *space)
{
    struct workspace *workspace = space;
    plane_workspace_free(&workspace->plane);
    runs_free(&workspace->rows);
    runs_free(&workspace->scratch);
}

bool exact_distances(const struct distance_job *job, struct error *err)
{
    struct context context = { .job = job };
    const struct conveyor conveyor = {
        .context = &context,
        .item_size = sizeof(struct item),
        .workspace_size = sizeof(struct workspace),
        .fetch = fetch,
        .work = work,
        .deliver = deliver,
        .free_item = free_item,
        .free_workspace = free_workspace,
    };
    double pixels = (double)plane_room(&job->first.grid);
    if (job->is_2d)
        return budget_run(&conveyor, job->memory, THREAD_COST * pixels, err);

    /* Spilling costs far less than a thread brings, so the changes get the smaller share. */
    double spare = job->memory - SWEEP_COST * pixels;
    double room = fmin(spare / 4, spare - THREAD_COST * pixels);
    bool ok = gap_sweep_start(&context.sweep, job, room, err)
              && budget_run(&conveyor, spare - fmax(room, 0), THREAD_COST * pixels, err);
    gap_sweep_free(context.sweep);
    return ok;
}
