#include "stack/map.h"

#include "base/conveyor.h"
#include "stack/packing.h"

struct mapping {
    struct stack_reader *reader;
    const struct page_map *map;
    struct stack_writer *writer;
};

struct page_pair {
    struct page source;
    struct page result;
};

static bool fetch_page(void *context, void *item, bool *is_end, struct error *err)
{
    const struct mapping *mapping = context;
    return stack_read_packed(mapping->reader, &((struct page_pair *)item)->source, is_end, err);
}

static bool convert_page(const void *context, void *item, void *workspace, struct error *err)
{
    const struct mapping *mapping = context;
    const struct page_map *map = mapping->map;
    struct page_pair *pair = item;
    bool ok = page_unpack(&pair->source, err)
              && map->convert(map->context, &pair->source, &pair->result, workspace, err)
              && page_pack(&pair->result, err);
    if (!ok && !err->is_misuse)
        error_name_file(err, stack_name(mapping->reader));
    return ok;
}

static bool write_page(void *context, void *item, struct error *err)
{
    const struct mapping *mapping = context;
    return stack_write_packed(mapping->writer, &((struct page_pair *)item)->result, err);
}

static void free_pair(void *item)
{
    struct page_pair *pair = item;
    page_free(&pair->source);
    page_free(&pair->result);
}

bool stack_map(struct stack_reader *reader, const struct page_map *map,
               const struct stack_header *header, const struct destination *destination,
               struct error *err)
{
    struct mapping mapping = { .reader = reader, .map = map };
    const struct conveyor conveyor = {
        .context = &mapping,
        .item_size = sizeof(struct page_pair),
        .workspace_size = map->workspace_size,
        .fetch = fetch_page,
        .work = convert_page,
        .deliver = write_page,
        .free_item = free_pair,
        .free_workspace = map->free_workspace,
    };
    bool ok = stack_create(&mapping.writer, destination, header, err);
    if (ok)
        stack_expect_page_size(mapping.writer, map->most_page_size);
    ok = ok && conveyor_run(&conveyor, err) && stack_commit(mapping.writer, err);
    stack_writer_free(mapping.writer);
    return ok;
}
