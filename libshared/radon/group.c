#include "radon/group.h"

#include <float.h>

#include "base/budget.h"
#include "base/hot.h"
#include "stack/packing.h"

struct grouping {
    struct stack_reader *reader;
    const struct group_map *map;
    struct page *first;
    bool has_ended;
    struct stack_writer *writer;
};

static bool fetch_group(void *context, void *item, bool *is_end, struct error *err)
{
    struct grouping *grouping = context;
    struct page_group *group = item;
    group->count = 0;
    if (grouping->first) {
        struct page spare = group->sources[0];
        group->sources[group->count++] = *grouping->first;
        *grouping->first = spare;
        grouping->first = NULL;
    }
    while (group->count < LANES && !grouping->has_ended) {
        if (!stack_read_packed(grouping->reader, &group->sources[group->count],
                               &grouping->has_ended, err))
            return false;
        group->count += !grouping->has_ended;
    }
    *is_end = group->count == 0;
    return true;
}

struct lane_sheets sheets_of(const struct page *pages, int count)
{
    struct lane_sheets sheets = { 0 };
    for (int lane = 0; lane < count; lane++)
        sheets.of[lane] = pages[lane].values;
    return sheets;
}

HOT_LOOP static bool is_finite(const struct page *page)
{
    const struct grid *grid = &page->layer.grid;
    size_t count = kind_has_runs(page->layer.kind) ? 0 : (size_t)grid->width * grid->height;
    int faults = 0;
    for (size_t i = 0; i < count; i++)
        faults |= !(fabsf(page->values[i]) <= FLT_MAX);
    return !faults;
}

static bool convert_group(const void *context, void *item, void *workspace, struct error *err)
{
    const struct grouping *grouping = context;
    const struct group_map *map = grouping->map;
    struct page_group *group = item;
    struct group_space *space = workspace;
    bool ok = projection_prepare(&space->projection, map->projector, err);
    for (int lane = 0; ok && lane < group->count; lane++)
        ok = page_unpack(&group->sources[lane], err)
             && (is_finite(&group->sources[lane])
                 || FAIL(err, "page %d has a value that is not finite",
                         group->sources[lane].number));
    ok = ok && map->convert(map->context, group, space, err);
    for (int lane = 0; ok && lane < group->count; lane++)
        ok = is_finite(&group->results[lane])
             || FAIL(err, "page %d has values too large to sum", group->sources[lane].number);
    if (!ok)
        error_name_file(err, stack_name(grouping->reader));
    return ok;
}

static bool write_group(void *context, void *item, struct error *err)
{
    const struct grouping *grouping = context;
    struct page_group *group = item;
    bool ok = true;
    for (int lane = 0; ok && lane < group->count; lane++)
        ok = stack_write(grouping->writer, &group->results[lane], err);
    return ok;
}

static void free_group(void *item)
{
    struct page_group *group = item;
    for (int lane = 0; lane < LANES; lane++) {
        page_free(&group->sources[lane]);
        page_free(&group->results[lane]);
    }
}

static void free_space(void *workspace)
{
    struct group_space *space = workspace;
    projection_free(&space->projection);
    ramp_buffer_free(&space->ramp);
}

bool map_groups(struct stack_reader *reader, const struct group_map *map,
                const struct destination *destination, struct error *err)
{
    enum {
        COPIES = 7 /* the thread's own, and two groups of pages, packed and unpacked */
    };
    struct grouping grouping = { .reader = reader, .map = map, .first = map->first };
    const struct conveyor conveyor = {
        .context = &grouping,
        .item_size = sizeof(struct page_group),
        .workspace_size = sizeof(struct group_space),
        .fetch = fetch_group,
        .work = convert_group,
        .deliver = write_group,
        .free_item = free_group,
        .free_workspace = free_space,
    };
    size_t values =
        projector_bin_count(map->projector) + tiling_count(&map->projector->tiling) * TILE_PIXELS;
    double thread_bytes = COPIES * (double)values * sizeof(struct lanes);
    bool ok = stack_create(&grouping.writer, destination, stack_header(reader), err)
              && budget_run(&conveyor, budget_default(), thread_bytes, err)
              && stack_commit(grouping.writer, err);
    stack_writer_free(grouping.writer);
    return ok;
}
