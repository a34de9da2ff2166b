#include "inspect/tables.h"

#include <string.h>

#include "base/conveyor.h"
#include "base/number.h"

static bool write_text(struct output *output, const char *text, struct error *err)
{
    return output_write(output, text, strlen(text), err);
}

bool table_of_layers(const struct summary *summary, enum page_kind kind, struct output *output,
                     struct error *err)
{
    struct bytes line = { 0 };
    bool has_area = kind_has_runs(kind);
    bool ok =
        write_text(output, has_area ? "page\tz\tdz\tarea\n" : "page\tz\tdz\tmin\tmax\tmean\n", err);
    for (int i = 0; ok && i < summary->pages; i++) {
        const struct page_measures *page = &summary->layers[i];
        bytes_clear(&line);
        bytes_printf(&line, "%d\t%.12g\t%.12g", i + 1, page->z, page->dz);
        if (has_area)
            bytes_printf(&line, "\t%.12g\n", page->area);
        else
            bytes_printf(&line, "\t%.9g\t%.9g\t%.9g\n", page->values.min, page->values.max,
                         page->values.mean);
        ok = output_write_bytes(output, &line, err);
    }
    bytes_free(&line);
    return ok;
}

struct listing {
    struct stack_reader *reader;
    struct output *output;
    void (*spell)(const struct page *page, struct bytes *out);
};

struct listed_page {
    struct page page;
    struct bytes text;
};

static bool fetch(void *context, void *untyped, bool *is_end, struct error *err)
{
    struct listing *listing = context;
    struct listed_page *item = untyped;
    return stack_read_packed(listing->reader, &item->page, is_end, err);
}

static void spell_sample(const struct page *page, const struct surface_sample *sample,
                         struct bytes *out)
{
    const struct layer *layer = &page->layer;
    double point[] = { grid_x(&layer->grid, sample->column), grid_y(&layer->grid, sample->row),
                       layer->z };
    int axis = (int)sample->axis;
    point[axis] += sample->depth;
    bytes_printf(out, "%d\t%c", page->number, 'x' + axis);

    /* Adding zero turns -0 into 0. */
    for (int i = 0; i < 3; i++)
        bytes_printf(out, "\t%.12g", number_tidy(point[i]) + 0.0);
    for (int i = 0; i < 3; i++)
        bytes_printf(out, "\t%.7g", sample->normal[i] + 0.0);
    bytes_append_text(out, "\n");
}

static void spell_samples(const struct page *page, struct bytes *out)
{
    for (size_t i = 0; i < page->sample_count; i++)
        spell_sample(page, &page->samples[i], out);
}

static void spell_paths(const struct page *page, struct bytes *out)
{
    const struct paths *paths = &page->paths;
    for (size_t i = 0; i < paths->count; i++) {
        const struct path *path = &paths->items[i];
        for (size_t k = 0; k < path->point_count; k++) {
            const double *point = paths->points[path->first_point + k];
            bytes_printf(out, "%d\t%s\t%s\t%zu\t%.12g\t%.12g\t%.12g\n", page->number,
                         paths->tool_names[path->tool], path_role_names[path->role], i + 1,
                         point[0] + 0.0, point[1] + 0.0, page->layer.z);
        }
    }
}

static bool spell_page(const void *context, void *untyped, void *workspace, struct error *err)
{
    (void)workspace;
    const struct listing *listing = context;
    struct listed_page *item = untyped;
    bytes_clear(&item->text);
    listing->spell(&item->page, &item->text);
    return bytes_check(&item->text, err);
}

static bool deliver(void *context, void *untyped, struct error *err)
{
    struct listing *listing = context;
    struct listed_page *item = untyped;
    return output_write_bytes(listing->output, &item->text, err);
}

static void free_item(void *untyped)
{
    struct listed_page *item = untyped;
    page_free(&item->page);
    bytes_free(&item->text);
}

static bool list_pages(struct listing listing, const char *heading, struct error *err)
{
    const struct conveyor conveyor = {
        .context = &listing,
        .item_size = sizeof(struct listed_page),
        .fetch = fetch,
        .work = spell_page,
        .deliver = deliver,
        .free_item = free_item,
    };
    return write_text(listing.output, heading, err) && conveyor_run(&conveyor, err);
}

bool table_of_samples(struct stack_reader *reader, struct output *output, struct error *err)
{
    const struct listing listing = { reader, output, spell_samples };
    return list_pages(listing, "page\taxis\tx\ty\tz\tnx\tny\tnz\n", err);
}

bool table_of_paths(struct stack_reader *reader, struct output *output, struct error *err)
{
    const struct listing listing = { reader, output, spell_paths };
    return list_pages(listing, "page\ttool\trole\tpath\tx\ty\tz\n", err);
}
