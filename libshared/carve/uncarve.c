#include "carve/uncarve.h"

#include <stdlib.h>

#include "carve/rebuild.h"
#include "raster/combine.h"

struct carved_flow {
    struct flow flow;
    struct stack_reader *reader;
    struct uncarving uncarving;
    struct rebuild rebuild;
    struct page page;
    struct runs labelled;
};

static bool find_thinnest(struct carved_flow *source, double *dz, struct error *err)
{
    bool is_end = false;
    bool ok = stack_rewind(source->reader, err);
    *dz = INFINITY;
    while (ok && (ok = stack_skip(source->reader, &source->page, &is_end, err)) && !is_end)
        *dz = fmin(*dz, source->page.layer.dz);
    return ok;
}

static bool survey(struct carved_flow *source, struct error *err)
{
    struct rebuild *rebuild = &source->rebuild;
    rebuild->dz = source->uncarving.dz;
    if (rebuild->dz == 0 && !find_thinnest(source, &rebuild->dz, err))
        return false;

    /* The layers line up with the first page, and go down as far as the bounds hold a centre. */
    const struct layer *first = stack_first_layer(source->reader);
    double bottom = first->z - first->dz / 2;
    double below = round((bottom - stack_header(source->reader)->bounds.low[2]) / rebuild->dz);
    rebuild->bottom = bottom - fmax(below, 0) * rebuild->dz;
    bool is_end = false;
    bool ok = stack_rewind(source->reader, err);
    while (ok && (ok = stack_skip(source->reader, &source->page, &is_end, err)) && !is_end)
        ok = rebuild_survey(rebuild, &source->page, err);
    source->flow.first = (struct layer){ .kind = KIND_MASK,
                                         .unit = first->unit,
                                         .grid = rebuild->algebra.grid,
                                         .z = rebuild->bottom + rebuild->dz / 2,
                                         .dz = rebuild->dz };
    source->flow.most_pages = (int)rebuild->count;
    return ok && stack_rewind(source->reader, err);
}

static bool add_page(struct carved_flow *source, struct error *err)
{
    struct page *page = &source->page;
    int value = SOLID;
    if (!source->uncarving.label(source->uncarving.context, page, &value, err))
        return false;
    if (!runs_threshold(&page->runs, value > 0 ? 0 : SOLID, value, &source->labelled))
        return FAIL_MEMORY(err);
    runs_swap(&page->runs, &source->labelled);
    return rebuild_add(&source->rebuild, page, err);
}

static bool next_section(struct flow *flow, struct page *page, bool *is_end, struct error *err)
{
    struct carved_flow *source = (struct carved_flow *)flow;
    bool has_one = false;
    *is_end = source->rebuild.next == source->rebuild.count;
    bool ok = *is_end || rebuild_take(&source->rebuild, page, &has_one, err);
    while (ok && !*is_end && !has_one) {
        bool has_ended = false;
        ok = stack_read(source->reader, &source->page, &has_ended, err)
             && (!has_ended || FAIL(err, "it changed while it was being read"))
             && add_page(source, err) && rebuild_take(&source->rebuild, page, &has_one, err);
    }
    return ok;
}

static void free_carved_flow(struct flow *flow)
{
    struct carved_flow *source = (struct carved_flow *)flow;
    rebuild_free(&source->rebuild);
    page_free(&source->page);
    runs_free(&source->labelled);
    free(source);
}

bool flow_from_carved(struct flow **flow, struct stack_reader *reader,
                      const struct uncarving *uncarving, struct error *err)
{
    struct carved_flow *source = calloc(1, sizeof *source);
    if (!source)
        return FAIL_MEMORY(err);
    source->flow = (struct flow){ .next = next_section, .free = free_carved_flow };
    source->reader = reader;
    source->uncarving = *uncarving;
    *flow = &source->flow;
    return survey(source, err);
}
