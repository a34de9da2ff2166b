#include "stack/page.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/number.h"

const char *const page_kind_names[] = { "mask", "grey", "field", "ldni", "sinogram", NULL };

bool page_reset(struct page *page, const struct layer *layer, struct error *err)
{
    page->layer = *layer;
    page->sample_count = 0;
    paths_clear(&page->paths);
    bytes_clear(&page->keys);
    bytes_clear(&page->packed);
    const struct grid *grid = &layer->grid;
    if (kind_has_runs(layer->kind))
        return runs_reset(&page->runs, grid->width, grid->height) || FAIL_MEMORY(err);
    size_t count = (size_t)grid->width * (size_t)grid->height;
    return ARRAY_RESERVE(page->values, page->value_capacity, count) || FAIL_MEMORY(err);
}

bool page_derive(struct page *page, const struct layer *layer, const struct page *source,
                 struct error *err)
{
    if (!page_reset(page, layer, err))
        return false;
    page->number = source->number;
    bytes_append(&page->keys, source->keys.data, source->keys.size);
    return bytes_check(&page->keys, err);
}

bool page_add_sample(struct page *page, const struct surface_sample *sample, struct error *err)
{
    if (!ARRAY_RESERVE(page->samples, page->sample_capacity, page->sample_count + 1))
        return FAIL_MEMORY(err);
    page->samples[page->sample_count++] = *sample;
    return true;
}

bool page_key(const struct page *page, const char *key, char *value, size_t size)
{
    size_t key_size = strlen(key);
    for (size_t at = 0; at < page->keys.size;) {
        const char *line = (const char *)page->keys.data + at;
        size_t line_size = (size_t)((const char *)memchr(line, '\n', page->keys.size - at) - line);
        if (line_size > key_size && line[key_size] == '=' && memcmp(line, key, key_size) == 0) {
            snprintf(value, size, "%.*s", (int)(line_size - key_size - 1), line + key_size + 1);
            return true;
        }
        at += line_size + 1;
    }
    return false;
}

bool page_is_carved(const struct page *page)
{
    char tool[2];
    return page_key(page, "tool", tool, sizeof tool);
}

bool page_is_hybrid(const struct page *page)
{
    char fill[8];
    return page_key(page, "fill", fill, sizeof fill) && strcmp(fill, "mask") == 0;
}

void page_free(struct page *page)
{
    bytes_free(&page->keys);
    bytes_free(&page->packed);
    runs_free(&page->runs);
    runs_free(&page->octets);
    free(page->values);
    free(page->samples);
    paths_free(&page->paths);
    *page = (struct page){ 0 };
}

bool stack_header_copy(struct stack_header *copy, const struct stack_header *header,
                       struct error *err)
{
    *copy = *header;
    copy->history = (struct bytes){ 0 };
    bytes_append(&copy->history, header->history.data, header->history.size);
    return bytes_check(&copy->history, err);
}

void stack_header_free(struct stack_header *header)
{
    bytes_free(&header->history);
}

struct box layer_box(const struct layer *layer)
{
    const struct grid *grid = &layer->grid;
    return (struct box){
        .low = { grid->x0, number_tidy(grid->y0 - grid->height * grid->dy),
                 number_tidy(layer->z - layer->dz / 2) },
        .high = { number_tidy(grid->x0 + grid->width * grid->dx), grid->y0,
                  number_tidy(layer->z + layer->dz / 2) },
    };
}
