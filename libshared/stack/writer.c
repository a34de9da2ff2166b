#include "stack/writer.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/output.h"
#include "stack/description.h"
#include "stack/packing.h"
#include "stack/tiffclient.h"

#define CLASSIC_TIFF_LIMIT 4294967295.0

enum {
    DIRECTORY_ALLOWANCE = 2048 /* a page's tags and description, with room to spare */
};

/* A strip leaves before its page's write returns, so it need not be copied into the window. */
struct loan {
    const void *data; /* the strip that libtiff is being given */
    size_t size;      /* 0 until libtiff has written it */
    size_t place;     /* where in the window it belongs */
};

struct stack_writer {
    struct tiff_client client;
    TIFF *tiff;
    struct output *output;
    struct bytes window; /* what libtiff has written and the output has not been given */
    struct loan loan;
    struct stack_header header;
    struct bytes description;
    struct bytes deflated;
    bool deflates_plain_pages;
    const struct reporter *reporter;
    double most_page_size;
    int pages_written;
};

static uint8_t *window_at(struct stack_writer *writer, size_t size)
{
    uint64_t start = output_size(writer->output);
    struct error err;
    const struct loan *loan = &writer->loan;
    bool is_behind_loan = writer->client.position >= start + loan->place + loan->size;
    bool meets_loan =
        loan->size > 0 && !is_behind_loan && writer->client.position + size > start + loan->place;
    if (writer->client.position < start || meets_loan) {
        error_set(&err, "libtiff went back to a page that has left; this version cannot stream");
        tiff_client_fail(&writer->client, &err);
        return NULL;
    }
    size_t offset = writer->client.position - start - (is_behind_loan ? loan->size : 0);
    if (offset > writer->window.size)
        bytes_append_zeros(&writer->window, offset - writer->window.size);
    if (!bytes_reserve(&writer->window, size)) {
        error_set(&err, "out of memory");
        tiff_client_fail(&writer->client, &err);
        return NULL;
    }
    writer->window.size = MAX(writer->window.size, offset + size);
    writer->client.position += size;
    return writer->window.data + offset;
}

static toff_t size_for_libtiff(thandle_t handle)
{
    const struct stack_writer *writer = handle;
    return output_size(writer->output) + writer->window.size + writer->loan.size;
}

static tmsize_t read_for_libtiff(thandle_t handle, void *data, tmsize_t size)
{
    struct stack_writer *writer = handle;
    if (writer->client.position + (uint64_t)size > size_for_libtiff(handle))
        return 0;
    const uint8_t *at = window_at(writer, (size_t)size);
    if (at)
        memcpy(data, at, (size_t)size);
    return at ? size : -1;
}

static tmsize_t write_for_libtiff(thandle_t handle, void *data, tmsize_t size)
{
    struct stack_writer *writer = handle;
    struct loan *loan = &writer->loan;
    if (data == loan->data && loan->size == 0
        && writer->client.position == size_for_libtiff(writer)) {
        loan->size = (size_t)size;
        loan->place = writer->window.size;
        writer->client.position += (uint64_t)size;
        return size;
    }
    uint8_t *at = window_at(writer, (size_t)size);
    if (at)
        memcpy(at, data, (size_t)size);
    return at ? size : -1;
}

static bool release_before(struct stack_writer *writer, uint64_t offset, struct error *err)
{
    struct loan loan = writer->loan;
    writer->loan = (struct loan){ 0 };
    size_t size = offset - output_size(writer->output) - loan.size;
    if (!output_write(writer->output, writer->window.data, loan.place, err)
        || !output_write(writer->output, loan.data, loan.size, err)
        || !output_write(writer->output, writer->window.data + loan.place, size - loan.place, err))
        return false;
    writer->window.size -= size;
    memmove(writer->window.data, writer->window.data + size, writer->window.size);
    return output_flush(writer->output, err);
}

bool stack_create(struct stack_writer **writer, const struct destination *destination,
                  const struct stack_header *header, struct error *err)
{
    struct stack_writer *created = calloc(1, sizeof *created);
    *writer = created;
    if (!created)
        return FAIL_MEMORY(err);
    created->reporter = destination->reporter;
    if (!stack_header_copy(&created->header, header, err))
        return false;
    if (destination->command)
        bytes_printf(&created->header.history, "%s\n", destination->command);
    if (header->most_pages > STACK_MOST_PAGES)
        return FAIL(err, "%d pages are beyond the limit of %d", header->most_pages,
                    STACK_MOST_PAGES);
    return bytes_check(&created->header.history, err)
           && output_open(&created->output, destination->path, OUTPUT_STREAM, err);
}

void stack_expect_page_size(struct stack_writer *writer, double most_bytes)
{
    writer->most_page_size = most_bytes;
}

/*
 * tifffile takes an ImageJ stack for one block of pixels if that many plain pixels would fit before
 * the second directory, and then reads our first directory as pixels. Two pages always fit.
 */
static bool could_pass_for_one_block(const struct stack_writer *writer, const struct page *first,
                                     double directory_size)
{
    int pages = writer->header.most_pages;
    return first->packing == PACKING_NONE && kind_bits_per_pixel(first->layer.kind) > 1 && pages > 1
           && (pages - 2) * (double)first->packed.size <= directory_size;
}

static bool open_tiff(struct stack_writer *writer, const struct page *first, struct error *err)
{
    double raster = (double)layer_most_packed_size(&first->layer);
    double directory_size = DIRECTORY_ALLOWANCE + (double)first->keys.size;
    double history_size = 2 * (double)writer->header.history.size;
    double page_size = MAX(writer->most_page_size, raster) + directory_size;
    double most_size = page_size * writer->header.most_pages + history_size;
    writer->deflates_plain_pages =
        could_pass_for_one_block(writer, first, directory_size + history_size);

    /* Nothing bounds the number of surface samples or paths, unless the caller has. */
    bool is_bounded =
        (first->layer.kind != KIND_LDNI && first->paths.count == 0) || writer->most_page_size > 0;
    const char *mode = is_bounded && most_size < CLASSIC_TIFF_LIMIT ? "w" : "w8";
    writer->tiff = tiff_client_open(&writer->client, mode, read_for_libtiff, write_for_libtiff,
                                    size_for_libtiff);
    return tiff_client_check(&writer->client, writer->tiff != NULL, err);
}

static bool set_raster_tags(TIFF *tiff, const struct layer *layer, enum packing packing)
{
    static const int compressions[] = {
        [PACKING_NONE] = COMPRESSION_NONE,
        [PACKING_PACKBITS] = COMPRESSION_PACKBITS,
        [PACKING_DEFLATE] = COMPRESSION_ADOBE_DEFLATE,
    };
    int format = kind_has_runs(layer->kind) ? SAMPLEFORMAT_UINT : SAMPLEFORMAT_IEEEFP;
    return TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, layer->grid.width)
           && TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, layer->grid.height)
           && TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, layer->grid.height)
           && TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, kind_bits_per_pixel(layer->kind))
           && TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, 1)
           && TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, format)
           && TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG)
           && TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK)
           && TIFFSetField(tiff, TIFFTAG_COMPRESSION, compressions[packing])
           && TIFFSetField(tiff, TIFFTAG_RESOLUTIONUNIT, RESUNIT_NONE)
           && TIFFSetField(tiff, TIFFTAG_XRESOLUTION, 1 / layer->grid.dx)
           && TIFFSetField(tiff, TIFFTAG_YRESOLUTION, 1 / layer->grid.dy)
           && TIFFSetField(tiff, TIFFTAG_SOFTWARE, STACK_SOFTWARE);
}

/* libtiff forgets a private tag with each directory, so each page declares it again. */
static bool set_private_tag(TIFF *tiff, uint32_t tag, TIFFDataType type, size_t count,
                            const void *numbers)
{
    const TIFFFieldInfo field = {
        .field_tag = tag,
        .field_readcount = TIFF_VARIABLE2,
        .field_writecount = TIFF_VARIABLE2,
        .field_type = type,
        .field_bit = FIELD_CUSTOM,
        .field_oktochange = 1,
        .field_passcount = 1,
        .field_name = (char *)(uintptr_t) "lithopipe", /* NOLINT: libtiff only reads it */
    };
    return count == 0
           || (count < INT32_MAX / sizeof(double) && TIFFMergeFieldInfo(tiff, &field, 1) == 0
               && TIFFSetField(tiff, tag, (uint32_t)count, numbers));
}

static bool set_private_tags(TIFF *tiff, const struct page *page)
{
    size_t sample_count = page->layer.kind == KIND_LDNI ? page->sample_count : 0;
    size_t number_count = paths_number_count(&page->paths);
    double *numbers = array_new(number_count, sizeof *numbers);
    if (!numbers)
        return false;
    paths_to_numbers(&page->paths, numbers);
    bool ok = set_private_tag(tiff, TAG_SURFACE_SAMPLES, TIFF_FLOAT,
                              sample_count * FLOATS_PER_SAMPLE, page->samples)
              && set_private_tag(tiff, TAG_PATHS, TIFF_DOUBLE, number_count, numbers);
    free(numbers);
    return ok;
}

bool stack_write_packed(struct stack_writer *writer, const struct page *page, struct error *err)
{
    if (writer->pages_written == writer->header.most_pages)
        return FAIL(err, "there are more pages than the %d promised", writer->header.most_pages);
    if (!writer->tiff && !open_tiff(writer, page, err))
        return false;
    bytes_clear(&writer->description);
    description_write(page, writer->pages_written == 0 ? &writer->header : NULL,
                      &writer->description);
    if (!bytes_check(&writer->description, err))
        return false;

    const struct bytes *strip = &page->packed;
    enum packing packing = page->packing;
    if (writer->deflates_plain_pages && packing == PACKING_NONE) {
        if (!deflate_strip(strip, &writer->deflated, err))
            return false;
        strip = &writer->deflated;
        packing = PACKING_DEFLATE;
    }

    TIFF *tiff = writer->tiff;
    writer->loan.data = strip->data;
    bool ok = set_raster_tags(tiff, &page->layer, packing) && set_private_tags(tiff, page)
              && TIFFSetField(tiff, TIFFTAG_IMAGEDESCRIPTION, bytes_text(&writer->description))
              && TIFFWriteRawStrip(tiff, 0, strip->data, (tmsize_t)strip->size) >= 0;
    uint64_t directory_offset = size_for_libtiff(writer);
    ok = ok && TIFFWriteDirectory(tiff);
    report_progress(writer->reporter, ++writer->pages_written, writer->header.most_pages);
    return tiff_client_check(&writer->client, ok, err)
           && release_before(writer, directory_offset, err);
}

bool stack_write(struct stack_writer *writer, struct page *page, struct error *err)
{
    return page_pack(page, err) && stack_write_packed(writer, page, err);
}

bool stack_finish(struct stack_writer *writer, struct error *err)
{
    if (writer->pages_written == 0)
        return FAIL(err, "there are no pages to write");
    return release_before(writer, size_for_libtiff(writer), err);
}

bool stack_commit(struct stack_writer *writer, struct error *err)
{
    return stack_finish(writer, err) && output_commit(writer->output, err);
}

void stack_writer_free(struct stack_writer *writer)
{
    if (!writer)
        return;
    if (writer->tiff)
        TIFFCleanup(writer->tiff); /* whatever it still writes goes no further than the window */
    output_free(writer->output);
    stack_header_free(&writer->header);
    bytes_free(&writer->window);
    bytes_free(&writer->description);
    bytes_free(&writer->deflated);
    free(writer);
}
