#include "stack/directory.h"

#include <math.h>
#include <string.h>

#include "base/array.h"
#include "stack/description.h"
#include "stack/packing.h"

static bool check_pixel_format(TIFF *tiff, enum page_kind kind, struct error *err)
{
    unsigned bits = tiff_short_field(tiff, TIFFTAG_BITSPERSAMPLE, 1);
    unsigned format = kind_has_runs(kind) ? SAMPLEFORMAT_UINT : SAMPLEFORMAT_IEEEFP;
    if (bits != (unsigned)kind_bits_per_pixel(kind)
        || tiff_short_field(tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT) != format
        || tiff_short_field(tiff, TIFFTAG_SAMPLESPERPIXEL, 1) != 1)
        return FAIL(err, "a %s page must have one %d-bit %s a pixel; correct its kind key",
                    page_kind_names[kind], kind_bits_per_pixel(kind),
                    kind_has_runs(kind) ? "unsigned value" : "float");
    if (tiff_short_field(tiff, TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT) != ORIENTATION_TOPLEFT)
        return FAIL(err, "its Orientation tag turns or mirrors the page, which a stack may not do");
    return !TIFFIsTiled(tiff) || FAIL(err, "it has tiles, not strips; convert it with tiffcp -s");
}

bool directory_read_keys(TIFF *tiff, struct page *page, struct stack_header *header,
                         struct error *err)
{
    const char *description = "";
    TIFFGetField(tiff, TIFFTAG_IMAGEDESCRIPTION, &description);
    if (!description_parse(description, page, header, err))
        return false;
    uint32_t width = 0;
    uint32_t height = 0;
    TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &width);
    TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &height);
    if (width == 0 || height == 0)
        return FAIL(err, "the page has no pixels");
    if (!grid_check_size(width, height, err))
        return false;
    page->layer.grid.width = (int)width;
    page->layer.grid.height = (int)height;
    return check_pixel_format(tiff, page->layer.kind, err);
}

static bool is_sample_sound(const struct surface_sample *sample, const struct grid *grid)
{
    float sum = sample->depth + sample->normal[0] + sample->normal[1] + sample->normal[2];
    return isfinite(sum) && (sample->axis == 0 || sample->axis == 1 || sample->axis == 2)
           && sample->column >= 0 && sample->column < (float)grid->width && sample->row >= 0
           && sample->row < (float)grid->height;
}

static bool read_samples(TIFF *tiff, struct page *page, struct error *err)
{
    page->sample_count = 0;
    const TIFFField *field = TIFFFindField(tiff, TAG_SURFACE_SAMPLES, TIFF_FLOAT);
    uint32_t count = 0;
    const float *numbers = NULL;
    if (page->layer.kind != KIND_LDNI || !field
        || !TIFFGetField(tiff, TAG_SURFACE_SAMPLES, &count, &numbers))
        return true;
    for (size_t at = 0; at < count; at += FLOATS_PER_SAMPLE) {
        struct surface_sample sample = { .axis = -1 };
        if (at + FLOATS_PER_SAMPLE <= count)
            memcpy(&sample, numbers + at, sizeof sample);
        if (!is_sample_sound(&sample, &page->layer.grid))
            return FAIL(err, "its surface samples are damaged");
        if (!page_add_sample(page, &sample, err))
            return false;
    }
    return true;
}

static bool read_paths(TIFF *tiff, struct page *page, struct error *err)
{
    uint32_t count = 0;
    const double *numbers = NULL;
    if (TIFFFindField(tiff, TAG_PATHS, TIFF_DOUBLE)
        && TIFFGetField(tiff, TAG_PATHS, &count, &numbers))
        return paths_from_numbers(&page->paths, numbers, count, err);
    return page->paths.tool_count == 0
           || FAIL(err, "its paths are gone; a program that saved it has dropped their tag");
}

/* Our own writer's layout, which goes to runs without ever being an array of pixels. */
static bool is_one_packbits_strip(TIFF *tiff, const struct layer *layer)
{
    const char *software = "";
    TIFFGetField(tiff, TIFFTAG_SOFTWARE, &software);
    return strcmp(software, STACK_SOFTWARE) == 0 && kind_has_runs(layer->kind)
           && tiff_short_field(tiff, TIFFTAG_COMPRESSION, COMPRESSION_NONE) == COMPRESSION_PACKBITS
           && tiff_short_field(tiff, TIFFTAG_FILLORDER, FILLORDER_MSB2LSB) == FILLORDER_MSB2LSB
           && TIFFNumberOfStrips(tiff) == 1;
}

static bool read_strip(TIFF *tiff, uint32_t strip, size_t size, struct page *page,
                       struct error *err)
{
    /* No codec grows data this much, so a larger claim is damage and must not be allocated. */
    uint64_t stored = TIFFGetStrileByteCount(tiff, strip);
    bool is_plain =
        tiff_short_field(tiff, TIFFTAG_COMPRESSION, COMPRESSION_NONE) == COMPRESSION_NONE;
    if (stored == 0 || stored > 8 * (uint64_t)size + 65536 || (is_plain && stored < size))
        return FAIL(err, "the size of its pixel data is wrong");
    bool is_raw = page->packing == PACKING_PACKBITS;
    tmsize_t wanted = (tmsize_t)(is_raw ? stored : size);
    uint8_t *room = bytes_reserve(&page->packed, (size_t)wanted);
    if (!room)
        return FAIL_MEMORY(err);
    tmsize_t got = is_raw ? TIFFReadRawStrip(tiff, strip, room, wanted)
                          : TIFFReadEncodedStrip(tiff, strip, room, wanted);
    page->packed.size += (size_t)wanted;
    return got == wanted || FAIL(err, "its pixel data is damaged");
}

bool directory_read_data(TIFF *tiff, struct page *page, struct error *err)
{
    bytes_clear(&page->packed);
    page->packing = is_one_packbits_strip(tiff, &page->layer) ? PACKING_PACKBITS : PACKING_NONE;
    uint32_t rows_per_strip = 0;
    TIFFGetFieldDefaulted(tiff, TIFFTAG_ROWSPERSTRIP, &rows_per_strip);
    uint32_t rows_left = (uint32_t)page->layer.grid.height;
    for (uint32_t strip = 0; rows_left > 0; strip++) {
        uint32_t rows = MIN(rows_left, rows_per_strip);
        if (!read_strip(tiff, strip, rows * layer_row_size(&page->layer), page, err))
            return false;
        rows_left -= rows;
    }
    return read_samples(tiff, page, err) && read_paths(tiff, page, err);
}

uint64_t directory_start(TIFF *tiff)
{
    uint64_t start = TIFFCurrentDirOffset(tiff);
    for (uint32_t strip = 0; strip < TIFFNumberOfStrips(tiff); strip++) {
        uint64_t offset = TIFFGetStrileOffset(tiff, strip);
        start = MIN(start, offset);
    }
    return start;
}

uint64_t directory_data_end(TIFF *tiff)
{
    uint64_t end = 0;
    for (uint32_t strip = 0; strip < TIFFNumberOfStrips(tiff); strip++) {
        uint64_t strip_end = TIFFGetStrileOffset(tiff, strip) + TIFFGetStrileByteCount(tiff, strip);
        end = MAX(end, strip_end);
    }
    return end;
}
