#include "mask/layers.h"

#include "base/conveyor.h"
#include "mask/foot.h"
#include "stack/layering.h"
#include "stack/packing.h"

struct job_layer {
    struct page page;
    long index;
    uint64_t light; /* the sum of its pixels */
    struct bytes encoded;
};

static bool fetch_layer(void *context, void *item, bool *is_end, struct error *err)
{
    struct layer_run *run = context;
    struct job_layer *layer = item;
    return stack_read_packed(run->reader, &layer->page, is_end, err);
}

/* The printer stacks layers at even steps, so any other spacing would change the shape. */
static bool find_index(const struct layer_run *run, struct job_layer *layer, struct error *err)
{
    const struct layer *first = stack_first_layer(run->reader);
    const struct page *page = &layer->page;
    long first_index = placement_layer(run->placement, first->z);
    layer->index = first_index + page->number - 1;
    if (first_index > 0)
        return FAIL(err, "its first page is %ld layers above the bottom of its bounds",
                    first_index);
    return stack_check_spacing(run->reader, page, err);
}

/* It fades out layer by layer, as the exposure does, so that it leaves no ledge. */
static bool compensate_foot(const struct machine *machine, struct job_layer *layer)
{
    const struct mask_printer *printer = &machine->mask;
    double share = 1 - (double)layer->index / printer->elephant_foot_layers;
    struct disc disc = { printer->elephant_foot * share, machine->pixel[0], machine->pixel[1] };
    return disc.radius <= 0
           || foot_compensate(&layer->page.runs, &disc, printer->elephant_foot_keep);
}

static bool encode_layer(const void *context, void *item, void *workspace, struct error *err)
{
    const struct layer_run *run = context;
    struct job_layer *layer = item;
    struct page *page = &layer->page;
    struct panel_image *placed = workspace;
    if (!find_index(run, layer, err) || !page_unpack(page, err)
        || !placement_check(run->placement, &page->runs, layer->index, page->layer.unit, err)) {
        error_name_file(err, stack_name(run->reader));
        return false;
    }
    if (layer->index < 0)
        return true;
    if (!compensate_foot(run->print->machine, layer)
        || !placement_apply(run->placement, &page->runs, placed))
        return FAIL_MEMORY(err);
    layer->light = runs_sum(&page->runs);
    bytes_clear(&layer->encoded);
    run->format->encode(run->format_state, run->print, (int)layer->index, &placed->image,
                        &layer->encoded);
    return bytes_check(&layer->encoded, err);
}

static bool add_layer(void *context, void *item, struct error *err)
{
    struct layer_run *run = context;
    const struct job_layer *layer = item;
    struct print *print = run->print;
    if (layer->index < 0)
        return true; /* empty, and below the plate */
    print->layer_count++;
    print->volume += (double)layer->light / SOLID * print->image_pitch[0] * print->image_pitch[1]
                     * print->layer_height;
    if (layer->light > 0) {
        if (run->first_dark_layer == 0 && run->last_lit_layer + 1 < print->layer_count)
            run->first_dark_layer = run->last_lit_layer + 1;
        run->last_lit_layer = print->layer_count;
    }
    if (print->preview)
        preview_add(print->preview, &layer->page);
    report_progress(run->reporter, layer->page.number, print->most_layers);
    return run->format->add(run->format_state, (int)layer->index, &layer->encoded, err);
}

static void free_layer(void *item)
{
    struct job_layer *layer = item;
    page_free(&layer->page);
    bytes_free(&layer->encoded);
}

static void free_workspace(void *workspace)
{
    panel_image_free(workspace);
}

bool layers_emit(struct layer_run *run, struct error *err)
{
    const struct conveyor conveyor = {
        .context = run,
        .item_size = sizeof(struct job_layer),
        .workspace_size = sizeof(struct panel_image),
        .fetch = fetch_layer,
        .work = encode_layer,
        .deliver = add_layer,
        .free_item = free_layer,
        .free_workspace = free_workspace,
    };
    return conveyor_run(&conveyor, err);
}
