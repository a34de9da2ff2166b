#include "nozzle/queue.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/array.h"
#include "base/scratch.h"
#include "laser/gline.h"

static bool add_layer(struct queue *queue, const struct tool *nozzle,
                      const struct bead_layer *layer, const struct paths *paths, struct error *err)
{
    size_t count = paths_number_count(paths);
    if (!ARRAY_RESERVE(queue->items, queue->capacity, queue->count + 1)
        || !ARRAY_RESERVE(queue->numbers, queue->number_capacity, count))
        return FAIL_MEMORY(err);
    struct queued_layer *item = &queue->items[queue->count++];
    *item = (struct queued_layer){ .layer = *layer, .offset = queue->size, .number_count = count };
    item->layer.top = round(layer->top / GLINE_RESOLUTION) * GLINE_RESOLUTION;
    for (const struct path *path = paths->items; path < paths->items + paths->count; path++)
        item->least_seconds += path_length(paths, path) / tool_speed(nozzle, path->role);
    paths_to_numbers(paths, queue->numbers);
    queue->size += count * sizeof(double);
    return file_write(queue->descriptor, queue->numbers, count * sizeof(double))
           || FAIL(err, "cannot write a scratch file: %s", strerror(errno));
}

static int compare_layers(const void *left, const void *right)
{
    const struct queued_layer *a = left;
    const struct queued_layer *b = right;
    if (a->layer.top != b->layer.top)
        return a->layer.top < b->layer.top ? -1 : 1;
    if (a->layer.nozzle != b->layer.nozzle)
        return b->layer.nozzle - a->layer.nozzle; /* the finer first */
    return (a->offset > b->offset) - (a->offset < b->offset);
}

static size_t end_of_height(const struct queue *queue, size_t start)
{
    size_t end = start;
    while (end < queue->count && queue->items[end].layer.top == queue->items[start].layer.top)
        end++;
    return end;
}

/* Moves a nozzle's layers to the front of the range, or to its back. All keep their order. */
static void gather(struct queued_layer *items, size_t count, int nozzle, bool to_front)
{
    size_t placed = 0;
    for (size_t i = 0; i < count; i++) {
        if ((items[i].layer.nozzle == nozzle) != to_front)
            continue;
        struct queued_layer item = items[i];
        memmove(items + placed + 1, items + placed, (i - placed) * sizeof item);
        items[placed++] = item;
    }
}

/* A nozzle of this height that the next one needs too, other than the one in place, or -1. */
static int find_shared(const struct queue *queue, size_t start, size_t end, int in_place)
{
    size_t next_end = end_of_height(queue, end);
    for (size_t next = end; next < next_end; next++) {
        int nozzle = queue->items[next].layer.nozzle;
        for (size_t i = start; nozzle != in_place && i < end; i++) {
            if (queue->items[i].layer.nozzle == nozzle)
                return nozzle;
        }
    }
    return -1;
}

static void put_in_order(struct queue *queue, double change_time)
{
    qsort(queue->items, queue->count, sizeof *queue->items, compare_layers);
    int in_place = -1;
    for (size_t start = 0, end = 0; start < queue->count; start = end) {
        end = end_of_height(queue, start);
        gather(queue->items + start, end - start, find_shared(queue, start, end, in_place), false);
        gather(queue->items + start, end - start, in_place, true);
        in_place = queue->items[end - 1].layer.nozzle;
    }
    for (size_t i = 1; i < queue->count; i++) {
        const struct queued_layer *before = &queue->items[i - 1];
        bool changes = before->layer.nozzle != queue->items[i].layer.nozzle;
        queue->items[i].start = before->start + before->least_seconds + (changes ? change_time : 0);
    }
    for (int nozzle = 0; nozzle < MOST_TOOLS; nozzle++)
        queue->first_uses[nozzle] = queue->count;
    for (size_t i = queue->count; i-- > 0;) {
        queue->items[i].next_use = queue->first_uses[queue->items[i].layer.nozzle];
        queue->first_uses[queue->items[i].layer.nozzle] = i;
    }
}

bool queue_fill(struct queue *queue, struct stack_reader *reader, const struct bed *bed,
                const struct reporter *reporter, struct error *err)
{
    struct beads beads = { 0 };
    struct page page = { 0 };
    int bare_page = 0;
    bool is_end = false;
    bool ok = queue->is_open = scratch_open(&queue->descriptor, err);
    while (ok && (ok = stack_read(reader, &page, &is_end, err)) && !is_end) {
        ok = beads_of_page(&beads, bed, &page, err);
        for (int i = 0; ok && i < beads.count; i++)
            ok = add_layer(queue, &bed->machine->tools.items[beads.layers[i].nozzle],
                           &beads.layers[i], &beads.paths[i], err);
        if (ok && beads.count > 0 && queue->overlaps)
            ok = overlaps_add(queue->overlaps, &page, err);
        if (ok && beads.count == 0 && bare_page == 0 && runs_step_count(&page.runs) > 0)
            bare_page = page.number;
    }
    beads_free(&beads);
    page_free(&page);
    if (!ok)
        return false;
    if (queue->count == 0)
        return FAIL(err, "it has no paths; pass it through hatch");
    if (bare_page > 0)
        report_warning(reporter,
                       "%s: page %d has something solid but no paths, so it is not printed",
                       stack_name(reader), bare_page);
    put_in_order(queue, bed->machine->nozzles.change_time);
    return true;
}

bool queue_read_paths(struct queue *queue, size_t index, struct paths *paths, struct error *err)
{
    const struct queued_layer *item = &queue->items[index];
    if (!file_read_at(queue->descriptor, queue->numbers, item->number_count * sizeof(double),
                      item->offset))
        return FAIL(err, "cannot read a scratch file: %s", strerror(errno));
    paths_clear(paths);
    paths->tool_count = 1;
    return paths_from_numbers(paths, queue->numbers, item->number_count, err);
}

void queue_free(struct queue *queue)
{
    if (queue->is_open)
        close(queue->descriptor);
    free(queue->items);
    free(queue->numbers);
}
