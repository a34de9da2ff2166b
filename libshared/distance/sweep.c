#include "distance/sweep.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/hot.h"
#include "distance/kernels.h"
#include "distance/shelf.h"
#include "raster/arrange.h"
#include "raster/combine.h"

enum {
    NEVER = 2 * NO_GAP
};

/* A page that has been read and not yet given out. */
struct waiting_page {
    double z;
    double dz;
    struct parcel keys;
    struct parcel changes; /* from the page below: each column's count of steps, then the steps */
    struct parcel notes;   /* for each pixel that changes, the page at which it changes again */
};

struct gap_sweep {
    const struct distance_job *job;
    int width;
    int height;
    int reach;

    /* Pages count from 0. After the input's last comes a void one, which is never given out. */
    struct waiting_page *waiting; /* from page `oldest` up to `read` */
    size_t waiting_capacity;
    int oldest;
    int given;
    int ready;
    int read;
    bool is_drained;

    int32_t *below; /* for each pixel, column by column: the last page of the other phase */
    int32_t *above; /* and the next */

    struct shelf shelf;
    struct page input;
    struct runs newest;  /* the columns of the last page that was read */
    struct runs current; /* and of the last that was given out */
    struct runs spare[3];
    struct bytes buffers[2];
};

bool mask_transpose(const struct runs *mask, struct runs *transposed, struct runs *scratch)
{
    struct arrangement arrangement = { .width = mask->height, .height = mask->width };
    return runs_arrange_transposed(mask, &arrangement, transposed, scratch);
}

static bool clear_columns(const struct gap_sweep *sweep, struct runs *columns)
{
    if (!runs_reset(columns, sweep->height, sweep->width))
        return false;
    runs_add_empty_rows(columns, sweep->width);
    return true;
}

static void fill(int32_t *items, size_t count, int32_t value)
{
    for (size_t i = 0; i < count; i++)
        items[i] = value;
}

static size_t pixel_count(const struct gap_sweep *sweep)
{
    return (size_t)sweep->width * (size_t)sweep->height;
}

bool gap_sweep_start(struct gap_sweep **sweep, const struct distance_job *job, double room,
                     struct error *err)
{
    struct gap_sweep *started = calloc(1, sizeof *started);
    *sweep = started;
    if (!started)
        return FAIL_MEMORY(err);
    started->job = job;
    started->width = job->first.grid.width;
    started->height = job->first.grid.height;
    started->reach = MAX(job_reach(job, 0), 1);
    started->shelf.room = (size_t)CLAMP(room, 0, (double)(SIZE_MAX / 2));
    started->below = array_new(pixel_count(started), sizeof *started->below);
    started->above = array_new(pixel_count(started), sizeof *started->above);
    if (!started->below || !started->above || !clear_columns(started, &started->newest)
        || !clear_columns(started, &started->current))
        return FAIL_MEMORY(err);
    fill(started->below, pixel_count(started), -NEVER);
    return true;
}

static bool shelve_changes(struct gap_sweep *sweep, const struct runs *columns,
                           struct parcel *parcel, struct error *err)
{
    struct bytes *buffer = &sweep->buffers[0];
    size_t most = (size_t)sweep->width + runs_step_count(columns) + runs_step_count(&sweep->newest);
    bytes_clear(buffer);
    uint32_t *counts = (void *)bytes_reserve(buffer, (most + 1) * sizeof *counts);
    if (!counts)
        return FAIL_MEMORY(err);
    uint32_t *steps = counts + sweep->width;
    for (int x = 0; x < sweep->width; x++) {
        uint32_t *end =
            row_combine(runs_row(columns, x), runs_row(&sweep->newest, x), COMBINE_XOR, steps);
        counts[x] = (uint32_t)(end - steps);
        steps = end;
    }
    buffer->size = (size_t)(steps - counts) * sizeof *counts;
    return shelf_put(&sweep->shelf, buffer, parcel, err);
}

static bool read_page(struct gap_sweep *sweep, struct error *err)
{
    struct page *input = &sweep->input;
    struct runs *mask = &sweep->spare[0];
    struct runs *columns = &sweep->spare[1];
    if (!job_read(sweep->job, input, &sweep->is_drained, err)
        || (!sweep->is_drained && !job_unpack(sweep->job, input, mask, err)))
        return false;
    bool ok = sweep->is_drained ? clear_columns(sweep, columns)
                                : mask_transpose(mask, columns, &sweep->spare[2]);
    size_t count = (size_t)(sweep->read - sweep->oldest);
    if (!ok || !ARRAY_RESERVE(sweep->waiting, sweep->waiting_capacity, count + 1))
        return FAIL_MEMORY(err);
    struct waiting_page *page = &sweep->waiting[count];
    *page = (struct waiting_page){ .z = input->layer.z, .dz = input->layer.dz };
    sweep->read++;
    ok = shelf_put(&sweep->shelf, &input->keys, &page->keys, err)
         && shelve_changes(sweep, columns, &page->changes, err);
    runs_swap(columns, &sweep->newest);
    return ok;
}

static bool step_down(struct gap_sweep *sweep, int number, struct error *err)
{
    struct waiting_page *page = &sweep->waiting[number - sweep->oldest];
    const void *changes;
    if (!shelf_get(&sweep->shelf, &page->changes, &sweep->buffers[0], &changes, err))
        return false;
    const uint32_t *counts = changes;
    const uint32_t *step = counts + sweep->width;
    struct bytes *notes = &sweep->buffers[1];
    bytes_clear(notes);
    for (int x = 0; x < sweep->width; x++) {
        int32_t *above = sweep->above + (size_t)x * (size_t)sweep->height;
        for (const uint32_t *end = step + counts[x]; step < end; step += 2) {
            int begin = step_column(step[0]);
            size_t count = (size_t)(step_column(step[1]) - begin);
            if (number < sweep->ready)
                bytes_append(notes, above + begin, count * sizeof *above);
            fill(above + begin, count, number);
        }
    }
    return shelf_put(&sweep->shelf, notes, &page->notes, err);
}

static bool step_up(struct gap_sweep *sweep, const struct waiting_page *page, struct runs *columns,
                    struct error *err)
{
    const void *changes;
    const void *notes;
    if (!shelf_get(&sweep->shelf, &page->changes, &sweep->buffers[0], &changes, err)
        || !shelf_get(&sweep->shelf, &page->notes, &sweep->buffers[1], &notes, err))
        return false;
    const uint32_t *counts = changes;
    const uint32_t *step = counts + sweep->width;
    const int32_t *note = notes;
    if (!runs_reset(columns, sweep->height, sweep->width))
        return FAIL_MEMORY(err);
    for (int x = 0; x < sweep->width; x++) {
        struct row before = runs_row(&sweep->current, x);
        struct row change = { step, step + counts[x] };
        uint32_t *out = runs_begin_row(columns, row_size(before) + row_size(change));
        if (!out)
            return FAIL_MEMORY(err);
        runs_end_row(columns, row_combine(before, change, COMBINE_XOR, out));
        size_t top = (size_t)x * (size_t)sweep->height;
        for (; step < change.end; step += 2) {
            for (int y = step_column(step[0]); y < step_column(step[1]); y++) {
                sweep->below[top + y] = sweep->given - 1;
                sweep->above[top + y] = *note++;
            }
        }
    }
    struct arrangement in_place = { .width = sweep->height, .height = sweep->width };
    return runs_arrange(columns, &in_place, &sweep->current) || FAIL_MEMORY(err);
}

/* Reads two reaches ahead, which settles the pages of the first. */
static bool advance_window(struct gap_sweep *sweep, struct error *err)
{
    if (sweep->given > sweep->oldest)
        memmove(sweep->waiting, sweep->waiting + (sweep->given - sweep->oldest),
                (size_t)(sweep->read - sweep->given) * sizeof *sweep->waiting);
    sweep->oldest = sweep->given;
    while (!sweep->is_drained && sweep->read < sweep->given + 2 * sweep->reach) {
        if (!read_page(sweep, err))
            return false;
    }
    sweep->ready = sweep->is_drained ? sweep->read - 1 : sweep->given + sweep->reach;
    fill(sweep->above, pixel_count(sweep), NEVER);
    for (int number = sweep->read - 1; number >= sweep->given; number--) {
        if (!step_down(sweep, number, err))
            return false;
    }
    return true;
}

HOT_LOOP static void measure_gaps(const int32_t *restrict below, const int32_t *restrict above,
                                  int32_t number, size_t count, int32_t *restrict gaps)
{
    for (size_t i = 0; i < count; i++)
        gaps[i] = MIN(number - below[i], above[i] - number);
}

static void drop_page(struct gap_sweep *sweep, struct waiting_page *page)
{
    shelf_drop(&sweep->shelf, &page->keys);
    shelf_drop(&sweep->shelf, &page->changes);
    shelf_drop(&sweep->shelf, &page->notes);
}

bool gap_sweep_next(struct gap_sweep *sweep, struct page *field, struct runs *columns, bool *is_end,
                    struct error *err)
{
    if (sweep->given == sweep->ready && !sweep->is_drained && !advance_window(sweep, err))
        return false;
    *is_end = sweep->given == sweep->ready;
    if (*is_end)
        return true;

    struct waiting_page *page = &sweep->waiting[sweep->given - sweep->oldest];
    const void *keys;
    if (!step_up(sweep, page, columns, err)
        || !shelf_get(&sweep->shelf, &page->keys, &sweep->buffers[0], &keys, err))
        return false;
    field->layer = sweep->job->first;
    field->layer.z = page->z;
    field->layer.dz = page->dz;
    bytes_clear(&field->keys);
    bytes_append(&field->keys, keys, page->keys.size);
    int32_t *gaps = page_become_field(field);
    if (!gaps)
        return FAIL_MEMORY(err);
    measure_gaps(sweep->below, sweep->above, sweep->given, pixel_count(sweep), gaps);
    memset(gaps + pixel_count(sweep), 0, LINE_MARGIN * sizeof *gaps);
    drop_page(sweep, page);
    sweep->given++;
    return bytes_check(&field->keys, err);
}

void gap_sweep_free(struct gap_sweep *sweep)
{
    if (!sweep)
        return;
    for (int number = sweep->given; number < sweep->read; number++)
        drop_page(sweep, &sweep->waiting[number - sweep->oldest]);
    shelf_close(&sweep->shelf);
    free(sweep->waiting);
    free(sweep->below);
    free(sweep->above);
    page_free(&sweep->input);
    runs_free(&sweep->newest);
    runs_free(&sweep->current);
    for (size_t i = 0; i < COUNT_OF(sweep->spare); i++)
        runs_free(&sweep->spare[i]);
    for (size_t i = 0; i < COUNT_OF(sweep->buffers); i++)
        bytes_free(&sweep->buffers[i]);
    free(sweep);
}
