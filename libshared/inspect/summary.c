#include "inspect/summary.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/conveyor.h"
#include "stack/packing.h"

struct job {
    struct summary *summary;
    struct stack_reader *reader;
    const struct reporter *reporter;
    long double volume; /* wide, so that a million equal layers still sum to a round number */
    long double value_sum;
};

struct item {
    struct page page;
    struct page_measures measures;
    struct box solid;
};

static bool fetch(void *context, void *untyped, bool *is_end, struct error *err)
{
    struct job *job = context;
    struct item *item = untyped;
    return stack_read_packed(job->reader, &item->page, is_end, err);
}

static struct value_statistics measure_values(const float *values, size_t count)
{
    float min = INFINITY;
    float max = -INFINITY;
    double sum = 0;
    size_t finite = 0;
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(values[i]))
            continue;
        min = MIN(min, values[i]);
        max = MAX(max, values[i]);
        sum += values[i];
        finite++;
    }
    if (finite == 0)
        return (struct value_statistics){ NAN, NAN, NAN, 0, count };
    return (struct value_statistics){ min, max, sum / (double)finite, finite, count - finite };
}

static struct box solid_box(const struct page *page)
{
    struct extent extent;
    if (!runs_extent(&page->runs, &extent))
        return box_empty();
    const struct grid *grid = &page->layer.grid;
    struct layer cropped = page->layer;
    cropped.grid = grid_padded(grid, -extent.left, -extent.top, extent.right - grid->width,
                               extent.bottom - grid->height);
    return layer_box(&cropped);
}

static bool measure(const void *context, void *untyped, void *workspace, struct error *err)
{
    (void)workspace;
    const struct job *job = context;
    struct item *item = untyped;
    struct page *page = &item->page;
    if (!page_unpack(page, err)) {
        error_name_file(err, stack_name(job->reader));
        return false;
    }
    const struct grid *grid = &page->layer.grid;
    item->measures = (struct page_measures){ .z = page->layer.z, .dz = page->layer.dz };
    if (kind_has_runs(page->layer.kind)) {
        item->measures.area = (double)runs_sum(&page->runs) / SOLID * grid->dx * grid->dy;
        item->solid = solid_box(page);
    } else {
        item->measures.values = measure_values(page->values, (size_t)grid->width * grid->height);
    }
    return true;
}

static void add_values(struct job *job, const struct value_statistics *page)
{
    struct value_statistics *all = &job->summary->values;
    all->other_count += page->other_count;
    if (page->finite_count == 0)
        return;
    all->finite_count += page->finite_count;
    all->min = fmin(all->min, page->min);
    all->max = fmax(all->max, page->max);
    job->value_sum += (long double)page->mean * page->finite_count;
    all->mean = (double)(job->value_sum / all->finite_count);
}

static bool add_page(void *context, void *untyped, struct error *err)
{
    struct job *job = context;
    struct summary *summary = job->summary;
    const struct item *item = untyped;
    const struct page *page = &item->page;
    if (summary->keeps_layers) {
        if (!ARRAY_RESERVE(summary->layers, summary->layer_capacity, summary->pages + 1))
            return FAIL_MEMORY(err);
        summary->layers[summary->pages] = item->measures;
    }
    if (++summary->pages == 1)
        bytes_append(&summary->keys, page->keys.data, page->keys.size);

    struct box covered = layer_box(&page->layer);
    box_unite(&summary->covered, &covered);
    summary->dz_range[0] = fmin(summary->dz_range[0], page->layer.dz);
    summary->dz_range[1] = fmax(summary->dz_range[1], page->layer.dz);
    summary->sample_count += page->sample_count;
    summary->path_count += page->paths.count;
    if (!usages_add_page(&summary->tools, page, item->measures.area, err))
        return false;
    if (kind_has_runs(page->layer.kind)) {
        box_unite(&summary->solid, &item->solid);
        summary->empty_pages += box_is_empty(&item->solid);
        job->volume += (long double)item->measures.area * page->layer.dz;
    } else {
        add_values(job, &item->measures.values);
    }
    report_progress(job->reporter, summary->pages, stack_header(job->reader)->most_pages);
    return bytes_check(&summary->keys, err);
}

static void free_item(void *untyped)
{
    struct item *item = untyped;
    page_free(&item->page);
}

bool summary_measure(struct summary *summary, struct stack_reader *reader,
                     const struct reporter *reporter, struct error *err)
{
    summary->covered = box_empty();
    summary->solid = box_empty();
    summary->dz_range[0] = INFINITY;
    summary->values = (struct value_statistics){ .min = NAN, .max = NAN, .mean = NAN };
    struct job job = { .summary = summary, .reader = reader, .reporter = reporter };
    const struct conveyor conveyor = {
        .context = &job,
        .item_size = sizeof(struct item),
        .fetch = fetch,
        .work = measure,
        .deliver = add_page,
        .free_item = free_item,
    };
    if (!conveyor_run(&conveyor, err))
        return false;
    report_progress(reporter, summary->pages, summary->pages); /* maxpages may have been more */
    usages_count_layers(&summary->tools);
    bool has_volume = kind_has_runs(stack_first_layer(reader)->kind) && !stack_is_carved(reader);
    summary->volume = has_volume ? (double)job.volume : NAN;
    return true;
}

void summary_free(struct summary *summary)
{
    bytes_free(&summary->keys);
    usages_free(&summary->tools);
    free(summary->layers);
}
