#include "expose/cure.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/conveyor.h"

enum {
    SMALLEST_BATCH = 32
};

/* Strokes that follow each other and lie at like heights, so that a layer can skip them as one. */
struct batch {
    size_t begin;
    size_t end;
    struct box box;
};

struct curing {
    const struct strokes *strokes;
    const struct lattice *lattice;
    struct pile *pile;
    const struct reporter *reporter;
    struct batch *batches;
    size_t batch_count;
    size_t batch_capacity;
    int first_layer;
    int next_layer;
    int end_layer;
};

static bool make_batches(struct curing *curing, struct box *all)
{
    struct batch *batch = NULL;
    for (size_t i = 0; i < curing->strokes->count; i++) {
        struct box box = stroke_box(&curing->strokes->items[i]);
        if (!batch
            || (i - batch->begin >= SMALLEST_BATCH
                && (box.low[2] != batch->box.low[2] || box.high[2] != batch->box.high[2]))) {
            if (!ARRAY_RESERVE(curing->batches, curing->batch_capacity, curing->batch_count + 1))
                return false;
            batch = &curing->batches[curing->batch_count++];
            *batch = (struct batch){ .begin = i, .box = box };
        }
        batch->end = i + 1;
        box_unite(&batch->box, &box);
    }
    for (size_t i = 0; i < curing->batch_count; i++)
        box_unite(all, &curing->batches[i].box);
    return true;
}

static bool batch_meets(const struct batch *batch, const struct layer *layer)
{
    double slack = GRID_TOLERANCE * layer->dz;
    return batch->box.low[2] - slack <= layer->z && layer->z <= batch->box.high[2] + slack;
}

static bool fetch_layer(void *context, void *item, bool *is_end, struct error *err)
{
    (void)err;
    struct curing *curing = context;
    struct sheet *sheet = item;
    *is_end = curing->next_layer >= curing->end_layer;
    sheet->first_layer = curing->next_layer++;
    return true;
}

bool cure_open_window(const struct lattice *lattice, const struct box *box, struct sheet *sheet,
                      struct grid *grid, struct bitmap *bitmap)
{
    sheet->left = (int)floor(lattice_column(lattice, box->low[0]));
    sheet->top = (int)floor(lattice_row(lattice, box->high[1]));
    *grid = lattice->origin.grid;
    grid->x0 += sheet->left * grid->dx;
    grid->y0 -= sheet->top * grid->dy;
    const struct extent window = {
        .right = (int)ceil(lattice_column(lattice, box->high[0])) + 1 - sheet->left,
        .bottom = (int)ceil(lattice_row(lattice, box->low[1])) + 1 - sheet->top,
    };
    return bitmap_reset(bitmap, &window);
}

bool cure_close_window(const struct bitmap *bitmap, struct sheet *sheet)
{
    return bitmap_to_runs(bitmap, false, bitmap->window.right, bitmap->window.bottom, &sheet->runs);
}

static bool cure_layer(const void *context, void *item, void *workspace, struct error *err)
{
    const struct curing *curing = context;
    const struct lattice *lattice = curing->lattice;
    struct sheet *sheet = item;
    struct layer layer = lattice->origin;
    layer.z += sheet->first_layer * layer.dz;

    struct box box = box_empty();
    for (size_t i = 0; i < curing->batch_count; i++) {
        if (batch_meets(&curing->batches[i], &layer))
            box_unite(&box, &curing->batches[i].box);
    }
    sheet->layer_count = !box_is_empty(&box);
    if (sheet->layer_count == 0)
        return true;

    if (!cure_open_window(lattice, &box, sheet, &layer.grid, workspace))
        return FAIL_MEMORY(err);
    for (size_t i = 0; i < curing->batch_count; i++) {
        const struct batch *batch = &curing->batches[i];
        if (!batch_meets(batch, &layer))
            continue;
        for (size_t index = batch->begin; index < batch->end; index++)
            stroke_paint(&curing->strokes->items[index], &layer, workspace);
    }
    return cure_close_window(workspace, sheet) || FAIL_MEMORY(err);
}

static bool deliver_layer(void *context, void *item, struct error *err)
{
    const struct curing *curing = context;
    const struct sheet *sheet = item;
    report_progress(curing->reporter, sheet->first_layer - curing->first_layer + 1,
                    curing->end_layer - curing->first_layer);
    return pile_add(curing->pile, sheet, err);
}

static void free_sheet(void *item)
{
    struct sheet *sheet = item;
    runs_free(&sheet->runs);
}

static void free_bitmap(void *workspace)
{
    bitmap_free(workspace);
}

bool cure_strokes(const struct strokes *strokes, const struct lattice *lattice, struct pile *pile,
                  const struct reporter *reporter, struct error *err)
{
    if (strokes->count == 0)
        return true;
    struct curing curing = {
        .strokes = strokes, .lattice = lattice, .pile = pile, .reporter = reporter
    };
    struct box all = box_empty();
    bool ok =
        (make_batches(&curing, &all) || FAIL_MEMORY(err)) && lattice_check_room(lattice, &all, err);
    if (ok) {
        curing.first_layer = (int)floor(lattice_layer(lattice, all.low[2]));
        curing.next_layer = curing.first_layer;
        curing.end_layer = (int)ceil(lattice_layer(lattice, all.high[2])) + 1;
        const struct conveyor conveyor = { .context = &curing,
                                           .item_size = sizeof(struct sheet),
                                           .workspace_size = sizeof(struct bitmap),
                                           .fetch = fetch_layer,
                                           .work = cure_layer,
                                           .deliver = deliver_layer,
                                           .free_item = free_sheet,
                                           .free_workspace = free_bitmap };
        ok = conveyor_run(&conveyor, err);
    }
    free(curing.batches);
    return ok;
}
