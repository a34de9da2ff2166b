#include "import/import.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/conveyor.h"
#include "base/input.h"
#include "base/number.h"
#include "base/output.h"
#include "import/choice.h"
#include "import/listing.h"
#include "stack/layering.h"
#include "stack/packing.h"

struct input {
    struct slices slices;
    struct source kept; /* a pipe cannot be opened twice; the descriptor is -1 for a file */
};

struct importer {
    const struct import_job *job;
    struct listing listing;
    struct input *inputs;
    struct image_format format; /* of the first image */
    struct conversion conversion;
    struct layer first;
    int page_count;
    struct stack_writer *writer;

    struct image_file file; /* the one that is being read */
    size_t inputs_begun;
    size_t slices_done; /* of that input */
    int pages_fetched;
    bool has_mixed_shades;
};

struct item {
    struct image_file png; /* a PNG is decoded by the thread that converts it */
    bool is_png;
    const char *path;
    size_t index; /* within its file */
    int layer;
    struct image image;
    struct page page;
};

bool import_is_requested(const struct import_request *request)
{
    return request->pixel[0].is_given || request->layer.is_given || request->unit >= 0
           || request->channel > 0 || request->frame > 0 || request->inverts || request->reverses;
}

static void move_source(struct source *from, struct source *to)
{
    *to = *from;
    *from = (struct source){ .descriptor = -1 };
}

static bool open_input(struct importer *importer, size_t index, struct error *err)
{
    struct image_file *file = &importer->file;
    image_file_close(file);
    move_source(&importer->inputs[index].kept, &file->source);
    bool is_open = file->source.descriptor >= 0
                   || source_open(&file->source, importer->listing.paths[index], err)
                   || file->source.is_png;
    return is_open && source_spool(&file->source, err) && image_file_open(file, err);
}

static bool check_like_first(const struct importer *importer, const struct image_format *format,
                             struct error *err)
{
    const struct image_format *first = &importer->format;
    if (format->width != first->width || format->height != first->height
        || (format->orientation > 4) != (first->orientation > 4))
        return FAIL(err,
                    "it is %d x %d pixels, but the first image is %d x %d; all must be one size",
                    format->width, format->height, first->width, first->height);

    /* An optimiser saves each PNG in the fewest bits that it needs, which all mean the same. */
    bool are_bytes = image_kind(format) != KIND_FIELD && image_kind(first) != KIND_FIELD;
    bool has_channel =
        importer->conversion.channel < format->channels
        && (format->is_rgb || format->channels == 1 || format->channels == first->channels);
    return (has_channel
            && (are_bytes || (format->bits == first->bits && format->type == first->type)))
           || FAIL(err, "its pixels are not of the first image's type; save all alike");
}

static bool survey_input(struct importer *importer, size_t index, struct error *err)
{
    const struct import_request *request = importer->job->request;
    struct image_file *file = &importer->file;
    struct input *input = &importer->inputs[index];
    if (!open_input(importer, index, err)
        || !choose_slices(file, request, importer->listing.count == 1, &input->slices, err))
        return false;
    if (index == 0) {
        importer->format = file->format;
        if (!choose_conversion(file, request, &importer->conversion, err)
            || !choose_first_layer(file, request, &importer->first, err))
            return false;
        if (file->format.channels == 1)
            importer->conversion.channel = -1;
    }
    if (!check_like_first(importer, &file->format, err)
        || !choice_check_spacing(file, request, &importer->first, err))
        return false;
    if (image_kind(&file->format) == KIND_GREY)
        importer->first.kind = KIND_GREY;
    if (input->slices.count > (size_t)(STACK_MOST_PAGES - importer->page_count))
        return FAIL(err, "a stack may have no more than %d pages", STACK_MOST_PAGES);
    importer->page_count += (int)input->slices.count;
    if (file->source.was_spooled)
        move_source(&file->source, &input->kept);
    return true;
}

static bool blame(const char *path, struct error *err)
{
    error_name_file(err, input_name(path));
    return false;
}

static bool protect_inputs(const struct listing *listing, const char *output, struct error *err)
{
    for (size_t i = 0; i < listing->count; i++) {
        if (output_would_replace(output, listing->paths[i]))
            return FAIL_MISUSE(err, "%s: is an input too; name another output", output);
    }
    return true;
}

static bool survey(struct importer *importer, struct error *err)
{
    size_t count = importer->listing.count;
    importer->inputs = array_new(count, sizeof *importer->inputs);
    if (!importer->inputs)
        return FAIL_MEMORY(err);
    for (size_t i = 0; i < count; i++)
        importer->inputs[i].kept.descriptor = -1;
    if (importer->job->first_source)
        move_source(importer->job->first_source, &importer->inputs[0].kept);
    for (size_t i = 0; i < count; i++) {
        if (!survey_input(importer, i, err))
            return blame(importer->listing.paths[i], err);
    }
    return true;
}

static size_t in_order(const struct importer *importer, size_t done, size_t count)
{
    return importer->job->request->reverses ? count - 1 - done : done;
}

static bool fetch(void *context, void *untyped, bool *is_end, struct error *err)
{
    struct importer *importer = context;
    struct item *item = untyped;
    *is_end = importer->pages_fetched == importer->page_count;
    if (*is_end)
        return true;
    bool opens = importer->slices_done == 0;
    size_t input = in_order(importer, importer->inputs_begun - !opens, importer->listing.count);
    const struct slices *slices = &importer->inputs[input].slices;
    importer->inputs_begun += opens;
    item->path = importer->listing.paths[input];
    item->index =
        slices->first + slices->stride * in_order(importer, importer->slices_done, slices->count);
    item->layer = importer->pages_fetched++;
    importer->slices_done = (importer->slices_done + 1) % slices->count;
    if (opens && !open_input(importer, input, err))
        return blame(item->path, err);
    if (item->index >= importer->file.image_count)
        return FAIL_IN(err, item->path, "it changed while it was being read");
    item->is_png = importer->file.source.is_png;
    if (item->is_png) {
        move_source(&importer->file.source, &item->png.source);
        return true;
    }
    if (image_file_read(&importer->file, item->index, &item->image, err))
        return true;
    error_prefix(err, "page %zu", item->index + 1);
    return blame(item->path, err);
}

static bool convert(const void *context, void *untyped, void *row, struct error *err)
{
    const struct importer *importer = context;
    struct item *item = untyped;
    struct layer layer = layer_stepped(&importer->first, item->layer);
    int packing = importer->job->packing;
    bool ok = !item->is_png || image_file_read(&item->png, 0, &item->image, err);
    if (item->is_png)
        image_file_close(&item->png);
    ok = ok && check_like_first(importer, &item->image.format, err)
         && (layer.kind != KIND_MASK || image_kind(&item->image.format) == KIND_MASK
             || FAIL(err, "it is grey, but the first image is black and white; save all alike"))
         && page_reset(&item->page, &layer, err)
         && image_convert(&item->image, &importer->conversion, &item->page, row, err)
         && (packing < 0 ? page_pack(&item->page, err)
                         : page_pack_as(&item->page, (enum packing)packing, err));
    if (!ok && !item->is_png)
        error_prefix(err, "page %zu", item->index + 1);
    return ok || blame(item->path, err);
}

static bool deliver(void *context, void *untyped, struct error *err)
{
    struct importer *importer = context;
    const struct item *item = untyped;
    importer->has_mixed_shades |=
        item->image.format.is_zero_white != importer->format.is_zero_white;
    return stack_write_packed(importer->writer, &item->page, err);
}

static void free_item(void *untyped)
{
    struct item *item = untyped;
    if (item->png.source.is_png)
        image_file_close(&item->png);
    image_free(&item->image);
    page_free(&item->page);
}

static void free_row(void *row)
{
    bytes_free(row);
}

static bool write_stack(struct importer *importer, const struct destination *destination,
                        struct error *err)
{
    struct stack_header header = { .bounds = layer_box(&importer->first),
                                   .most_pages = importer->page_count };
    header.bounds.high[2] = number_tidy(importer->page_count * importer->first.dz);
    const struct conveyor conveyor = {
        .context = importer,
        .item_size = sizeof(struct item),
        .workspace_size = sizeof(struct bytes),
        .fetch = fetch,
        .work = convert,
        .deliver = deliver,
        .free_item = free_item,
        .free_workspace = free_row,
    };
    return stack_create(&importer->writer, destination, &header, err)
           && conveyor_run(&conveyor, err) && stack_commit(importer->writer, err);
}

static void tell_of_doubts(const struct importer *importer, const struct reporter *reporter)
{
    const char *name = input_name(importer->job->paths[0]);
    if (importer->has_mixed_shades)
        report_warning(
            reporter,
            "%s: its pages disagree on whether 0 is black or white, so all are read as the first",
            name);
    else if (importer->format.is_zero_white && !importer->conversion.inverts)
        report_note(reporter, "%s: it shows 0 as white; %s, and --invert gives the opposite", name,
                    importer->conversion.is_zero_white ? "white is taken for solid"
                                                       : "its values are kept");
}

bool import_images(const struct import_job *job, const struct destination *destination,
                   struct error *err)
{
    struct importer importer = { .job = job, .file.source.descriptor = -1 };
    bool ok =
        listing_make(&importer.listing, job->paths, job->path_count, destination->reporter, err)
        && protect_inputs(&importer.listing, destination->path, err) && survey(&importer, err)
        && write_stack(&importer, destination, err);
    if (ok)
        tell_of_doubts(&importer, destination->reporter);
    for (size_t i = 0; importer.inputs && i < importer.listing.count; i++)
        source_close(&importer.inputs[i].kept);
    free(importer.inputs);
    image_file_close(&importer.file);
    listing_free(&importer.listing);
    stack_writer_free(importer.writer);
    return ok;
}
