#include "inspect/usage.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"

/* The tool's entry, with the page counted once. NULL means that memory ran out. */
static struct usage *note_use(struct usages *usages, const char *name, const struct page *page)
{
    size_t index = 0;
    while (index < usages->count && strcmp(usages->items[index].name, name) != 0)
        index++;
    if (!ARRAY_RESERVE(usages->items, usages->capacity, index + 1))
        return NULL;
    struct usage *usage = &usages->items[index];
    if (index == usages->count) {
        usages->count++;
        *usage = (struct usage){ .volume = NAN, .least_dz = INFINITY };
        snprintf(usage->name, sizeof usage->name, "%s", name);
    }
    if (usage->last_page == page->number)
        return usage;
    if (!ARRAY_RESERVE(usage->heights, usage->height_capacity, usage->pages + 1))
        return NULL;
    usage->heights[usage->pages++] = page->layer.z;
    usage->least_dz = fmin(usage->least_dz, page->layer.dz);
    usage->last_page = page->number;
    return usage;
}

bool usages_add_page(struct usages *usages, const struct page *page, double area, struct error *err)
{
    char name[sizeof usages->items->name];
    if (page_key(page, "tool", name, sizeof name)) {
        struct usage *usage = note_use(usages, name, page);
        if (!usage)
            return FAIL_MEMORY(err);
        usage->volume = (isnan(usage->volume) ? 0 : usage->volume) + area * page->layer.dz;
    }
    const struct paths *paths = &page->paths;
    for (size_t i = 0; i < paths->count; i++) {
        struct usage *usage = note_use(usages, paths->tool_names[paths->items[i].tool], page);
        if (!usage)
            return FAIL_MEMORY(err);
        usage->paths++;
        usage->path_length += path_length(paths, &paths->items[i]);
    }
    return true;
}

static int compare_heights(const void *first, const void *second)
{
    double a = *(const double *)first;
    double b = *(const double *)second;
    return (a > b) - (a < b);
}

void usages_count_layers(struct usages *usages)
{
    for (size_t i = 0; i < usages->count; i++) {
        struct usage *usage = &usages->items[i];
        qsort(usage->heights, usage->pages, sizeof *usage->heights, compare_heights);
        usage->layers = 1;
        for (size_t k = 1; k < usage->pages; k++)
            usage->layers +=
                usage->heights[k] - usage->heights[k - 1] > GRID_TOLERANCE * usage->least_dz;
    }
}

void usages_free(struct usages *usages)
{
    for (size_t i = 0; i < usages->count; i++)
        free(usages->items[i].heights);
    free(usages->items);
}
