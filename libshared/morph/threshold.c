#include "morph/threshold.h"

#include <float.h>

#include "base/array.h"
#include "base/hot.h"
#include "raster/combine.h"
#include "stack/layering.h"
#include "stack/map.h"

HOT_LOOP static void compare_row(const float *restrict values, int width, float level,
                                 uint8_t *restrict pixels)
{
#pragma omp simd
    for (int x = 0; x < width; x++)
        pixels[x] = values[x] > level ? SOLID : 0;
}

/* In single precision, so that a distance of 0.15 is not above a level of 0.15. */
static bool threshold_field(const struct page *field, double level, struct bytes *row,
                            struct runs *mask)
{
    uint8_t *pixels = bytes_reserve(row, (size_t)mask->width);
    for (int y = 0; pixels && y < mask->height; y++) {
        compare_row(field->values + (size_t)y * mask->width, mask->width,
                    (float)CLAMP(level, -FLT_MAX, FLT_MAX), pixels);
        if (!runs_add_pixels(mask, pixels))
            return false;
    }
    return pixels;
}

static bool threshold_runs(const struct page *page, double level, struct runs *mask)
{
    if (level >= 0) {
        double grey_level = page->layer.kind == KIND_GREY ? level : level * SOLID;
        return runs_threshold(&page->runs, (int)MIN(grey_level, SOLID), SOLID, mask);
    }
    const uint32_t full[] = { step_at(0, SOLID), step_at(mask->width, 0) };
    for (int y = 0; y < mask->height; y++) {
        if (!runs_add_row(mask, (struct row){ full, full + 2 }))
            return false;
    }
    return true;
}

static bool threshold_page(const void *context, struct page *source, struct page *result,
                           void *workspace, struct error *err)
{
    double level = *(const double *)context;
    struct layer layer = source->layer;
    layer.kind = KIND_MASK;
    if (!page_derive(result, &layer, source, err))
        return false;
    if (source->layer.kind == KIND_FIELD)
        return threshold_field(source, level, workspace, &result->runs) || FAIL_MEMORY(err);
    return threshold_runs(source, level, &result->runs) || FAIL_MEMORY(err);
}

static void free_workspace(void *row)
{
    bytes_free(row);
}

void threshold_warn_of_share(const struct stack_reader *reader, double level,
                             const struct reporter *reporter)
{
    if (stack_first_layer(reader)->kind == KIND_GREY && level > 0 && level < 1)
        report_warning(reporter, "%s: grey runs from 0 to 255, so half coverage is a level of 127",
                       stack_name(reader));
}

bool threshold_stack(struct stack_reader *reader, struct length level,
                     const struct destination *destination, struct error *err)
{
    const struct layer *first = stack_first_layer(reader);
    if (!stack_refuse_hybrid(reader, err))
        return false;
    if (first->kind == KIND_SINOGRAM)
        return FAIL_IN(err, stack_name(reader), "is a sinogram, whose pixels are not places");
    if (first->kind != KIND_FIELD && level.microns_per_unit != 0)
        return FAIL_IN(err, stack_name(reader),
                       "is not a field, so the level cannot be a length; run sdf first");
    threshold_warn_of_share(reader, level.value, destination->reporter);
    double value = length_in(level, first->unit);
    const struct page_map map = { &value, threshold_page, sizeof(struct bytes), free_workspace, 0 };
    return stack_map(reader, &map, stack_header(reader), destination, err);
}
