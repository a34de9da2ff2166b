#include "stack/packing.h"

#include <libdeflate.h>
#include <string.h>

#include "base/array.h"
#include "codec/packbits.h"
#include "raster/bits.h"

enum {
    DEFLATE_LEVEL = 6
};

int kind_bits_per_pixel(enum page_kind kind)
{
    if (!kind_has_runs(kind))
        return 32;
    return kind == KIND_GREY ? 8 : 1;
}

size_t layer_row_size(const struct layer *layer)
{
    return ((size_t)layer->grid.width * (size_t)kind_bits_per_pixel(layer->kind) + 7) / 8;
}

static size_t plain_size(const struct layer *layer)
{
    return layer_row_size(layer) * (size_t)layer->grid.height;
}

size_t layer_most_packed_size(const struct layer *layer)
{
    size_t height = (size_t)layer->grid.height;
    return MAX(packbits_most_row_size(layer_row_size(layer)) * height,
               libdeflate_zlib_compress_bound(NULL, plain_size(layer)));
}

enum packing kind_packing(enum page_kind kind)
{
    return kind_has_runs(kind) ? PACKING_PACKBITS : PACKING_NONE;
}

static void pack_plain(const struct runs *image, struct bytes *out)
{
    size_t width = (size_t)image->width;
    uint8_t *rows = bytes_reserve(out, width * (size_t)image->height);
    if (!rows)
        return;
    for (int y = 0; y < image->height; y++)
        row_to_pixels(runs_row(image, y), image->width, rows + (size_t)y * width);
    out->size += width * (size_t)image->height;
}

bool deflate_strip(const struct bytes *plain, struct bytes *deflated, struct error *err)
{
    size_t most = libdeflate_zlib_compress_bound(NULL, plain->size);
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(DEFLATE_LEVEL);
    bytes_clear(deflated);
    bool ok = (compressor && bytes_reserve(deflated, most)) || FAIL_MEMORY(err);
    if (ok)
        deflated->size =
            libdeflate_zlib_compress(compressor, plain->data, plain->size, deflated->data, most);
    libdeflate_free_compressor(compressor);
    return ok;
}

static bool deflate_page(struct page *page, struct error *err)
{
    struct bytes deflated = { 0 };
    bool ok = deflate_strip(&page->packed, &deflated, err);
    bytes_clear(&page->packed);
    bytes_append(&page->packed, deflated.data, deflated.size);
    page->packing = PACKING_DEFLATE;
    bytes_free(&deflated);
    return ok && bytes_check(&page->packed, err);
}

static bool pack_runs(struct page *page, enum packing packing, struct error *err)
{
    const struct runs *image = &page->runs;
    if (page->layer.kind != KIND_GREY) {
        if (!bits_pack(&page->runs, &page->octets))
            return FAIL_MEMORY(err);
        image = &page->octets;
    }
    if (packing == PACKING_PACKBITS) {
        packbits_encode(image, &page->packed);
        page->packing = PACKING_PACKBITS;
    } else {
        pack_plain(image, &page->packed);
    }
    return true;
}

bool page_pack_as(struct page *page, enum packing packing, struct error *err)
{
    bytes_clear(&page->packed);
    page->packing = PACKING_NONE;
    if (!kind_has_runs(page->layer.kind))
        bytes_append(&page->packed, page->values, plain_size(&page->layer));
    else if (!pack_runs(page, packing, err))
        return false;
    return bytes_check(&page->packed, err)
           && (packing != PACKING_DEFLATE || deflate_page(page, err));
}

bool page_pack(struct page *page, struct error *err)
{
    return page_pack_as(page, kind_packing(page->layer.kind), err);
}

static bool unpack_runs(const struct page *page, struct runs *image, struct error *err)
{
    size_t row_size = layer_row_size(&page->layer);
    int height = page->layer.grid.height;
    if (!runs_reset(image, (int)row_size, height))
        return FAIL_MEMORY(err);
    if (page->packing == PACKING_PACKBITS) {
        enum packbits_result result =
            packbits_decode(page->packed.data, page->packed.size, height, image);
        if (result == PACKBITS_DAMAGED)
            return FAIL(err, "page %d: its PackBits data is damaged", page->number);
        return result == PACKBITS_DECODED || FAIL_MEMORY(err);
    }
    for (int y = 0; y < height; y++) {
        if (!runs_add_pixels(image, page->packed.data + (size_t)y * row_size))
            return FAIL_MEMORY(err);
    }
    return true;
}

bool page_unpack(struct page *page, struct error *err)
{
    const struct layer *layer = &page->layer;
    if (layer->kind == KIND_GREY)
        return unpack_runs(page, &page->runs, err);
    if (kind_has_runs(layer->kind))
        return unpack_runs(page, &page->octets, err)
               && (bits_unpack(&page->octets, layer->grid.width, &page->runs) || FAIL_MEMORY(err));
    if (!ARRAY_RESERVE(page->values, page->value_capacity, plain_size(layer) / sizeof(float)))
        return FAIL_MEMORY(err);
    memcpy(page->values, page->packed.data, plain_size(layer));
    return true;
}
