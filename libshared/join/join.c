#include "join/join.h"

#include <string.h>

#include "base/conveyor.h"
#include "base/input.h"
#include "join/plan.h"
#include "raster/arrange.h"
#include "stack/packing.h"

const char *const join_packing_names[] = {
    [PACKING_NONE] = "none", [PACKING_PACKBITS] = "packbits", [PACKING_DEFLATE] = "deflate", NULL
};

struct job {
    struct join_plan plan;
    enum packing packing;
    struct stack_writer *writer;
    int input_index;
    int pages_read; /* of that input */
};

struct item {
    struct page page;
    const char *input_name;
};

static bool refuse_change(const struct join_input *input, struct error *err)
{
    return FAIL_IN(err, input_name(input->path), "it changed while it was being read");
}

static bool reopen(const struct join_plan *plan, struct join_input *input, struct error *err)
{
    if (!stack_open(&input->reader, input->path, err))
        return false;
    const struct layer *layer = stack_first_layer(input->reader);
    bool is_same = layer->kind == plan->layer.kind && layer->unit == plan->layer.unit
                   && grid_equal(&layer->grid, &input->grid);
    return is_same || refuse_change(input, err);
}

/* The input still has a page to keep. */
static bool read_next_kept(struct job *job, struct join_input *input, struct page *page,
                           struct error *err)
{
    if (!input->reader && !reopen(&job->plan, input, err))
        return false;
    for (bool is_kept = false; !is_kept;) {
        bool is_end;
        is_kept = job->plan.is_kept[input->pages_before + job->pages_read++];
        if (!(is_kept ? stack_read_packed : stack_skip)(input->reader, page, &is_end, err))
            return false;
        if (is_end)
            return refuse_change(input, err);
    }
    return true;
}

static bool fetch(void *context, void *untyped, bool *is_end, struct error *err)
{
    struct job *job = context;
    struct item *item = untyped;
    for (; job->input_index < job->plan.input_count; job->input_index++) {
        struct join_input *input = &job->plan.inputs[job->input_index];
        item->input_name = input_name(input->path);
        if (!job->plan.is_surveyed)
            return stack_read_packed(input->reader, &item->page, is_end, err);
        if (job->pages_read < input->last_kept)
            return read_next_kept(job, input, &item->page, err);
        stack_reader_free(input->reader);
        input->reader = NULL;
        job->pages_read = 0;
    }
    *is_end = true;
    return true;
}

static bool pad_page(struct page *page, const struct grid *grid, struct runs *canvas,
                     struct error *err)
{
    struct arrangement place = { .width = grid->width, .height = grid->height };
    if (!grid_offset(grid, &page->layer.grid, &place.left, &place.top))
        return FAIL(err,
                    "page %d: its pixels drift off the common grid; slice it with stl2ldni "
                    "--like",
                    page->number);
    if (!runs_arrange(&page->runs, &place, canvas))
        return FAIL_MEMORY(err);
    runs_swap(&page->runs, canvas);
    for (size_t i = 0; i < page->sample_count; i++) {
        page->samples[i].column += (float)place.left;
        page->samples[i].row += (float)place.top;
    }
    return true;
}

static bool conform(const void *context, void *untyped, void *canvas, struct error *err)
{
    const struct job *job = context;
    struct item *item = untyped;
    struct page *page = &item->page;
    struct grid grid = job->plan.is_carved ? page->layer.grid : job->plan.layer.grid;
    bool needs_padding =
        grid.width != page->layer.grid.width || grid.height != page->layer.grid.height;
    bool needs_coding = needs_padding || page->packing != job->packing;
    bool ok = (!needs_coding || page_unpack(page, err))
              && (!needs_padding || pad_page(page, &grid, canvas, err));
    page->layer.grid = grid;
    ok = ok && (!needs_coding || page_pack_as(page, job->packing, err));
    if (!ok)
        error_name_file(err, item->input_name);
    return ok;
}

static bool deliver(void *context, void *untyped, struct error *err)
{
    struct job *job = context;
    struct item *item = untyped;
    return stack_write_packed(job->writer, &item->page, err);
}

static void free_item(void *untyped)
{
    struct item *item = untyped;
    page_free(&item->page);
}

static void free_canvas(void *canvas)
{
    runs_free(canvas);
}

static bool copy_pages(struct job *job, int packing, struct error *err)
{
    bool is_default = packing < 0 || packing == PACKING_PACKBITS;
    job->packing = is_default ? kind_packing(job->plan.layer.kind) : (enum packing)packing;
    if (job->plan.is_carved && job->plan.layer.kind != KIND_LDNI)
        stack_expect_page_size(job->writer, job->plan.most_raster_size);
    const struct conveyor conveyor = {
        .context = job,
        .item_size = sizeof(struct item),
        .workspace_size = sizeof(struct runs),
        .fetch = fetch,
        .work = conform,
        .deliver = deliver,
        .free_item = free_item,
        .free_workspace = free_canvas,
    };
    return conveyor_run(&conveyor, err);
}

static bool join(const struct join_params *params, struct stack_reader **first,
                 const struct destination *destination, struct error *err)
{
    if (import_is_requested(&params->import))
        return FAIL_MISUSE(err, "%s: is a stack already, so the options for importing do not apply",
                           stack_name(*first));
    struct job job = { 0 };
    bool ok = join_plan_make(&job.plan, first, params->paths, params->path_count,
                             &params->selection, params->packing >= 0, destination->reporter, err)
              && stack_create(&job.writer, destination, &job.plan.header, err)
              && copy_pages(&job, params->packing, err) && stack_commit(job.writer, err);
    stack_writer_free(job.writer);
    join_plan_free(&job.plan);
    return ok;
}

static bool import(const struct join_params *params, struct source *first,
                   const struct destination *destination, struct error *err)
{
    *err = (struct error){ 0 };
    if (!selection_is_everything(&params->selection))
        return FAIL_MISUSE(err,
                           "import the images first, and pipe them to a second stackcat to select");
    const struct import_job job = { &params->import, params->paths, params->path_count, first,
                                    params->packing == PACKING_PACKBITS ? -1 : params->packing };
    return import_images(&job, destination, err);
}

bool join_stacks(const struct join_params *params, const struct destination *destination,
                 struct error *err)
{
    int standard_inputs = 0;
    for (int i = 0; i < params->path_count; i++)
        standard_inputs += strcmp(params->paths[i], "-") == 0;
    if (standard_inputs > 1)
        return FAIL_MISUSE(err, "standard input can be named only once");
    if (input_is_folder(params->paths[0]))
        return import(params, NULL, destination, err);
    struct stack_reader *first = NULL;
    bool ok = stack_open(&first, params->paths[0], err);
    if (ok)
        ok = join(params, &first, destination, err);
    else if (stack_foreign_source(first))
        ok = import(params, stack_foreign_source(first), destination, err);
    stack_reader_free(first);
    return ok;
}
