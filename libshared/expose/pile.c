#include "expose/pile.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/array.h"
#include "base/conveyor.h"
#include "base/number.h"
#include "base/scratch.h"
#include "raster/arrange.h"
#include "raster/combine.h"
#include "stack/layering.h"
#include "stack/packing.h"

/* A sheet in the file, less its empty rows above and below: row starts, then steps. */
struct record {
    uint64_t offset;
    size_t step_count;
    int width;
    int height;
    int left;
    int top;
    int first_layer;
    int end_layer;
};

struct pile {
    const struct lattice *lattice;
    int descriptor;
    uint64_t size;
    struct record *records;
    size_t count;
    size_t capacity;

    /* What the stack must cover, on the lattice. */
    struct extent extent;
    int first_layer;
    int end_layer;

    /* While it is written. */
    struct layer origin;
    struct stack_writer *writer;
    int next_layer;
    size_t next_record;
};

struct pile_item {
    int layer;
    struct record *records; /* that reach this layer */
    size_t count;
    size_t capacity;
    struct runs stored;
    struct runs other;
    struct page page;
};

bool pile_open(struct pile **pile, const struct lattice *lattice, struct error *err)
{
    struct pile *made = *pile = malloc(sizeof *made);
    if (!made)
        return FAIL_MEMORY(err);
    *made = (struct pile){ .lattice = lattice, .descriptor = -1 };
    if (lattice->layer_count > 0) {
        const struct grid *grid = &lattice->origin.grid;
        made->extent = (struct extent){ 0, 0, grid->width, grid->height };
        made->end_layer = lattice->layer_count;
    } else {
        made->extent = (struct extent){ INT_MAX, INT_MAX, INT_MIN, INT_MIN };
        made->first_layer = INT_MAX;
        made->end_layer = INT_MIN;
    }
    return scratch_open(&made->descriptor, err);
}

static bool append(struct pile *pile, const void *data, size_t size, struct error *err)
{
    pile->size += size;
    return file_write(pile->descriptor, data, size)
           || FAIL(err, "cannot write a scratch file: %s; set TMPDIR", strerror(errno));
}

bool pile_add(struct pile *pile, const struct sheet *sheet, struct error *err)
{
    const struct runs *runs = &sheet->runs;
    struct extent solid;
    if (sheet->layer_count == 0 || !runs_extent(runs, &solid))
        return true;
    if (!ARRAY_RESERVE(pile->records, pile->capacity, pile->count + 1))
        return FAIL_MEMORY(err);
    struct record *record = &pile->records[pile->count++];
    *record = (struct record){
        .offset = pile->size,
        .step_count = runs_step_count(runs),
        .width = runs->width,
        .height = solid.bottom - solid.top,
        .left = sheet->left,
        .top = sheet->top + solid.top,
        .first_layer = sheet->first_layer,
        .end_layer = sheet->first_layer + sheet->layer_count,
    };
    pile->extent.left = MIN(pile->extent.left, sheet->left + solid.left);
    pile->extent.right = MAX(pile->extent.right, sheet->left + solid.right);
    pile->extent.top = MIN(pile->extent.top, sheet->top + solid.top);
    pile->extent.bottom = MAX(pile->extent.bottom, sheet->top + solid.bottom);
    pile->first_layer = MIN(pile->first_layer, record->first_layer);
    pile->end_layer = MAX(pile->end_layer, record->end_layer);
    return append(pile, runs->row_starts + solid.top, (record->height + 1) * sizeof(size_t), err)
           && append(pile, runs->steps, record->step_count * sizeof *runs->steps, err);
}

static bool load(const struct pile *pile, const struct record *record, struct runs *runs,
                 struct error *err)
{
    if (!runs_reset(runs, record->width, record->height)
        || !runs_begin_row(runs, record->step_count))
        return FAIL_MEMORY(err);
    size_t starts_size = (record->height + 1) * sizeof(size_t);
    runs->rows_done = record->height;
    return (file_read_at(pile->descriptor, runs->row_starts, starts_size, record->offset)
            && file_read_at(pile->descriptor, runs->steps, record->step_count * sizeof *runs->steps,
                            record->offset + starts_size))
           || FAIL(err, "cannot read a scratch file back: %s", strerror(errno));
}

static int compare_first_layers(const void *a, const void *b)
{
    int first = ((const struct record *)a)->first_layer;
    int second = ((const struct record *)b)->first_layer;
    return (first > second) - (first < second);
}

static bool fetch_layer(void *context, void *untyped, bool *is_end, struct error *err)
{
    struct pile *pile = context;
    struct pile_item *item = untyped;
    *is_end = pile->next_layer == pile->end_layer;
    if (*is_end)
        return true;
    item->layer = pile->next_layer++;
    item->count = 0;
    for (size_t i = pile->next_record;
         i < pile->count && pile->records[i].first_layer <= item->layer; i++) {
        struct record record = pile->records[i];
        if (record.end_layer <= item->layer) {
            pile->records[i] = pile->records[pile->next_record++]; /* drops the spent one */
            continue;
        }
        if (!ARRAY_RESERVE(item->records, item->capacity, item->count + 1))
            return FAIL_MEMORY(err);
        item->records[item->count++] = record;
    }
    return true;
}

static bool load_in_place(const struct pile *pile, const struct record *record, struct runs *stored,
                          struct runs *runs, struct error *err)
{
    const struct arrangement arrangement = { .width = pile->origin.grid.width,
                                             .height = pile->origin.grid.height,
                                             .left = record->left - pile->extent.left,
                                             .top = record->top - pile->extent.top };
    return load(pile, record, stored, err)
           && (runs_arrange(stored, &arrangement, runs) || FAIL_MEMORY(err));
}

static bool make_page(const void *context, void *untyped, void *workspace, struct error *err)
{
    (void)workspace;
    const struct pile *pile = context;
    struct pile_item *item = untyped;
    struct runs *runs = &item->page.runs;
    struct layer layer = layer_stepped(&pile->origin, item->layer);
    if (!page_reset(&item->page, &layer, err))
        return false;
    if (item->count == 0)
        runs_add_empty_rows(runs, layer.grid.height);
    else if (!load_in_place(pile, item->records, &item->stored, runs, err))
        return false;
    for (size_t i = 1; i < item->count; i++) {
        if (!load_in_place(pile, &item->records[i], &item->stored, &item->other, err))
            return false;
        if (!runs_combine(runs, &item->other, COMBINE_OR, &item->stored))
            return FAIL_MEMORY(err);
        runs_swap(runs, &item->stored);
    }
    return page_pack(&item->page, err);
}

static bool write_page(void *context, void *untyped, struct error *err)
{
    const struct pile *pile = context;
    const struct pile_item *item = untyped;
    return stack_write_packed(pile->writer, &item->page, err);
}

static void free_item(void *untyped)
{
    struct pile_item *item = untyped;
    free(item->records);
    runs_free(&item->stored);
    runs_free(&item->other);
    page_free(&item->page);
}

/* The --like stack's bounds, unless the print spills over its voxels. */
static struct box choose_bounds(const struct pile *pile)
{
    const struct lattice *lattice = pile->lattice;
    if (pile->end_layer - pile->first_layer == lattice->layer_count
        && grid_equal(&pile->origin.grid, &lattice->origin.grid))
        return lattice->bounds;
    struct box bounds = layer_box(&pile->origin);
    bounds.high[2] = bounds.low[2] + pile->end_layer * pile->origin.dz;
    bounds.low[2] += pile->first_layer * pile->origin.dz;
    for (int axis = 0; axis < 3; axis++) {
        bounds.low[axis] = number_tidy(bounds.low[axis]);
        bounds.high[axis] = number_tidy(bounds.high[axis]);
    }
    return bounds;
}

bool pile_write(struct pile *pile, const char *job_name, const struct destination *destination,
                struct error *err)
{
    if (pile->count == 0 && pile->lattice->layer_count == 0)
        return FAIL_IN(err, job_name, "it cures no voxel");
    if (pile->count == 0)
        report_warning(destination->reporter, "%s: it cures no voxel", job_name);

    const struct grid *grid = &pile->lattice->origin.grid;
    const struct extent *extent = &pile->extent;
    pile->origin = pile->lattice->origin;
    pile->origin.grid = grid_padded(grid, -extent->left, -extent->top, extent->right - grid->width,
                                    extent->bottom - grid->height);
    pile->next_layer = pile->first_layer;
    if (pile->count > 1)
        qsort(pile->records, pile->count, sizeof *pile->records, compare_first_layers);
    const struct stack_header header = { .bounds = choose_bounds(pile),
                                         .most_pages = pile->end_layer - pile->first_layer };
    const struct conveyor conveyor = { .context = pile,
                                       .item_size = sizeof(struct pile_item),
                                       .fetch = fetch_layer,
                                       .work = make_page,
                                       .deliver = write_page,
                                       .free_item = free_item };
    return stack_create(&pile->writer, destination, &header, err) && conveyor_run(&conveyor, err)
           && stack_commit(pile->writer, err);
}

void pile_free(struct pile *pile)
{
    if (!pile)
        return;
    if (pile->descriptor >= 0)
        close(pile->descriptor);
    stack_writer_free(pile->writer);
    free(pile->records);
    free(pile);
}
