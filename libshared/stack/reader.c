#include "stack/reader.h"

#include <stdlib.h>
#include <string.h>

#include "base/input.h"
#include "stack/description.h"
#include "stack/directory.h"
#include "stack/packing.h"
#include "stack/source.h"

struct stack_reader {
    struct source source;
    TIFF *tiff;
    char *name;
    struct stack_header header;
    struct page first; /* its layer and keys only */
    int pages_read;
    bool has_read_textures;
};

/* A failure underneath libtiff, such as a cut, is the true cause of whatever followed from it. */
static bool conclude(struct stack_reader *reader, bool ok, struct error *err)
{
    if (reader->source.client.has_failed)
        ok = tiff_client_check(&reader->source.client, false, err);
    if (!ok)
        error_name_file(err, reader->name);
    return ok;
}

static bool is_our_layout(TIFF *tiff)
{
    const char *software = "";
    TIFFGetField(tiff, TIFFTAG_SOFTWARE, &software);
    return strcmp(software, STACK_SOFTWARE) == 0;
}

static bool complete_header(struct stack_reader *reader, struct error *err)
{
    struct stack_header *header = &reader->header;
    if (header->most_pages > 0 && !box_is_empty(&header->bounds))
        return true;
    struct page page = { 0 };
    struct box covered = box_empty();
    bool is_end = false;
    bool ok = stack_allow_rewind(reader, err);
    while (ok && (ok = stack_skip(reader, &page, &is_end, err)) && !is_end) {
        struct box box = layer_box(&page.layer);
        box_unite(&covered, &box);
    }
    page_free(&page);
    header->most_pages = reader->pages_read;
    if (box_is_empty(&header->bounds))
        header->bounds = covered;
    return ok && stack_rewind(reader, err);
}

bool stack_open(struct stack_reader **reader, const char *path, struct error *err)
{
    struct stack_reader *opened = calloc(1, sizeof *opened);
    *reader = opened;
    if (!opened)
        return FAIL_MEMORY(err);
    opened->source.descriptor = -1;
    opened->name = strdup(input_name(path));
    if (!opened->name)
        return FAIL_MEMORY(err);
    bool ok = source_open(&opened->source, path, err)
              && source_open_tiff(&opened->source, &opened->tiff, err)
              && directory_read_keys(opened->tiff, &opened->first, &opened->header, err)
              && (is_our_layout(opened->tiff) || source_spool(&opened->source, err))
              && complete_header(opened, err);
    return conclude(opened, ok, err);
}

struct source *stack_foreign_source(struct stack_reader *reader)
{
    const char *description = "";
    if (!reader || reader->source.client.has_failed)
        return NULL;
    if (reader->tiff)
        TIFFGetField(reader->tiff, TIFFTAG_IMAGEDESCRIPTION, &description);
    bool is_foreign = reader->source.is_png || (reader->tiff && !description_is_ours(description));
    return is_foreign ? &reader->source : NULL;
}

const char *stack_name(const struct stack_reader *reader)
{
    return reader->name;
}

const struct stack_header *stack_header(const struct stack_reader *reader)
{
    return &reader->header;
}

const struct layer *stack_first_layer(const struct stack_reader *reader)
{
    return &reader->first.layer;
}

bool stack_is_carved(const struct stack_reader *reader)
{
    return page_is_carved(&reader->first);
}

bool stack_is_hybrid(const struct stack_reader *reader)
{
    return page_is_hybrid(&reader->first);
}

bool stack_has_read_textures(const struct stack_reader *reader)
{
    return reader->has_read_textures;
}

const struct page *stack_first_keys(const struct stack_reader *reader)
{
    return &reader->first;
}

static bool check_against_first(const struct stack_reader *reader, const struct page *page,
                                struct error *err)
{
    const struct layer *first = &reader->first.layer;
    int most_pages = reader->header.most_pages > 0 ? reader->header.most_pages : STACK_MOST_PAGES;
    if (page->number > most_pages)
        return FAIL(err, "the stack may have no more than %d pages", most_pages);
    if (page->layer.kind != first->kind || page->layer.unit != first->unit)
        return FAIL(err, "its kind or unit is not that of the first page");
    if (page_is_carved(page) != stack_is_carved(reader))
        return FAIL(err, "either every page must name a tool, or none");
    if (page_is_hybrid(page) != stack_is_hybrid(reader))
        return FAIL(err, "either every page must have fill=mask, or none");
    return stack_is_carved(reader) || grid_equal(&page->layer.grid, &first->grid)
           || FAIL(err, "its grid is not that of the first page");
}

static bool advance(struct stack_reader *reader, bool wants_data, struct page *page, bool *is_end,
                    struct error *err)
{
    *is_end = reader->pages_read > 0 && TIFFLastDirectory(reader->tiff);
    if (*is_end)
        return source_check_end(&reader->source, err);
    if (reader->pages_read > 0) {
        bool moved = TIFFReadDirectory(reader->tiff);
        if (!tiff_client_check(&reader->source.client, moved, err))
            return false;
        source_forget_before(&reader->source, directory_start(reader->tiff));
    }
    page->number = ++reader->pages_read;

    /* A page's header keys are dropped unless it is the first, whose copy the reader has. */
    struct stack_header ignored = { 0 };
    bool ok =
        directory_read_keys(reader->tiff, page, page->number == 1 ? &ignored : NULL, err)
        && check_against_first(reader, page, err)
        && (wants_data ? directory_read_data(reader->tiff, page, err)
                       : source_pass_over(&reader->source, directory_data_end(reader->tiff), err));
    stack_header_free(&ignored);
    if (!ok)
        error_prefix(err, "page %d", page->number);
    else if (wants_data && !reader->has_read_textures)
        reader->has_read_textures = paths_have_role(&page->paths, ROLE_TEXTURE);
    return ok;
}

bool stack_skip(struct stack_reader *reader, struct page *page, bool *is_end, struct error *err)
{
    return conclude(reader, advance(reader, false, page, is_end, err), err);
}

bool stack_read_packed(struct stack_reader *reader, struct page *page, bool *is_end,
                       struct error *err)
{
    return conclude(reader, advance(reader, true, page, is_end, err), err);
}

bool stack_read(struct stack_reader *reader, struct page *page, bool *is_end, struct error *err)
{
    bool ok = advance(reader, true, page, is_end, err) && (*is_end || page_unpack(page, err));
    return conclude(reader, ok, err);
}

bool stack_allow_rewind(struct stack_reader *reader, struct error *err)
{
    return conclude(reader, source_spool(&reader->source, err), err);
}

bool stack_rewind(struct stack_reader *reader, struct error *err)
{
    TIFFCleanup(reader->tiff);
    reader->pages_read = 0;
    return conclude(reader, source_open_tiff(&reader->source, &reader->tiff, err), err);
}

void stack_reader_free(struct stack_reader *reader)
{
    if (!reader)
        return;
    if (reader->tiff)
        TIFFCleanup(reader->tiff);
    source_close(&reader->source);
    stack_header_free(&reader->header);
    page_free(&reader->first);
    free(reader->name);
    free(reader);
}
