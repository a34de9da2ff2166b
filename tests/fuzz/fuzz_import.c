/* TIFFs and PNGs from other programs, with the metadata of ImageJ, OME and tifffile. */
#include "fuzz.h"
#include "import/choice.h"

enum {
    MOST_PIXELS = 1 << 18 /* larger ones are valid, and only slow */
};

static bool is_small(const struct image_format *format)
{
    return (double)format->width * format->height * format->samples <= MOST_PIXELS;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const struct import_request request = { .pixel = { length_of(1, UNIT_MM),
                                                       length_of(1, UNIT_MM) },
                                            .layer = length_of(1, UNIT_MM),
                                            .unit = -1,
                                            .channel = (int)(size % 2) };
    struct image_file file = { .source.descriptor = -1 };
    struct image image = { 0 };
    struct page page = { 0 };
    struct bytes row = { 0 };
    struct slices slices;
    struct conversion conversion;
    struct layer layer;
    struct error err;
    if ((source_open(&file.source, fuzz_file(data, size), &err) || file.source.is_png)
        && image_file_open(&file, &err) && is_small(&file.format)
        && choose_slices(&file, &request, true, &slices, &err)
        && choose_conversion(&file, &request, &conversion, &err)
        && choose_first_layer(&file, &request, &layer, &err)) {
        if (slices.first + (slices.count - 1) * slices.stride >= file.image_count)
            abort();
        if (image_file_read(&file, 0, &image, &err) && page_reset(&page, &layer, &err))
            image_convert(&image, &conversion, &page, &row, &err);
    }
    image_file_close(&file);
    image_free(&image);
    page_free(&page);
    bytes_free(&row);
    return 0;
}
