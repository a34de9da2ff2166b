#include "stack/sinogram.h"

#include <string.h>

#include "base/array.h"
#include "base/number.h"

struct number_key {
    const char *name;
    size_t offset;
    bool is_positive;
    bool is_optional;
};

static const struct number_key number_keys[] = {
    { .name = "cx", .offset = offsetof(struct sinogram, axis) },
    { .name = "cy", .offset = offsetof(struct sinogram, axis) + sizeof(double) },
    { .name = "u0", .offset = offsetof(struct sinogram, u0) },
    { .name = "du", .offset = offsetof(struct sinogram, du), .is_positive = true },
    { .name = "angle0", .offset = offsetof(struct sinogram, angle0) },
    { .name = "dangle", .offset = offsetof(struct sinogram, dangle) },
    { .name = "threshold",
      .offset = offsetof(struct sinogram, threshold),
      .is_positive = true,
      .is_optional = true },
    { .name = "full",
      .offset = offsetof(struct sinogram, full),
      .is_positive = true,
      .is_optional = true },
};

static double value_of(const struct sinogram *sinogram, const struct number_key *key)
{
    double value;
    memcpy(&value, (const char *)sinogram + key->offset, sizeof value);
    return value;
}

static bool line_has_key(const char *line, size_t size, const char *key)
{
    size_t key_size = strlen(key);
    return size > key_size && line[key_size] == '=' && memcmp(line, key, key_size) == 0;
}

bool sinogram_pass_on_keys(const struct page *source, struct page *page, struct error *err)
{
    for (size_t at = 0; at < source->keys.size;) {
        const char *line = (const char *)source->keys.data + at;
        size_t size = (size_t)((const char *)memchr(line, '\n', source->keys.size - at) - line) + 1;
        bool is_own = line_has_key(line, size, "optics") || line_has_key(line, size, "slicesize");
        for (size_t i = 0; i < COUNT_OF(number_keys); i++)
            is_own |= line_has_key(line, size, number_keys[i].name);
        if (!is_own)
            bytes_append(&page->keys, line, size);
        at += size;
    }
    return bytes_check(&page->keys, err);
}

bool sinogram_start_page(const struct sinogram *sinogram, const struct page *slice,
                         struct page *page, struct error *err)
{
    struct layer layer = slice->layer;
    layer.kind = KIND_SINOGRAM;
    layer.grid.width = sinogram->columns;
    layer.grid.height = sinogram->angles;
    if (!page_reset(page, &layer, err))
        return false;
    for (size_t i = 0; i < COUNT_OF(number_keys); i++) {
        double value = value_of(sinogram, &number_keys[i]);
        if (value != 0 || !number_keys[i].is_optional)
            bytes_printf(&page->keys, "%s=%s\n", number_keys[i].name, number_format(value).text);
    }
    if (sinogram->optics[0])
        bytes_printf(&page->keys, "optics=%s\n", sinogram->optics);
    bytes_printf(&page->keys, "slicesize=%d %d\n", slice->layer.grid.width,
                 slice->layer.grid.height);
    return sinogram_pass_on_keys(slice, page, err);
}

static bool read_number(const struct page *page, const struct number_key *key,
                        struct sinogram *sinogram, struct error *err)
{
    char text[64];
    double value;
    if (!page_key(page, key->name, text, sizeof text))
        return key->is_optional || FAIL(err, "the sinogram lacks the key %s", key->name);
    if (!number_parse(text, &value) || fabs(value) > 1e18 || (key->is_positive && value < 1e-18))
        return FAIL(err, "%s=%s is not valid", key->name, text);
    memcpy((char *)sinogram + key->offset, &value, sizeof value);
    return true;
}

static bool read_slice_size(const struct page *page, struct sinogram *sinogram, struct error *err)
{
    char text[64];
    double size[2];
    if (!page_key(page, "slicesize", text, sizeof text))
        return true;
    if (!number_parse_list(text, size, 2) || size[0] < 1 || size[1] < 1
        || !grid_check_size(size[0], size[1], err))
        return FAIL(err, "slicesize=%s is not valid", text);
    sinogram->slice_size[0] = (int)size[0];
    sinogram->slice_size[1] = (int)size[1];
    return true;
}

bool sinogram_from_page(const struct page *page, struct sinogram *sinogram, struct error *err)
{
    if (page->layer.kind != KIND_SINOGRAM)
        return FAIL(err, "is a %s stack, and a sinogram is needed",
                    page_kind_names[page->layer.kind]);
    *sinogram =
        (struct sinogram){ .columns = page->layer.grid.width, .angles = page->layer.grid.height };
    for (size_t i = 0; i < COUNT_OF(number_keys); i++) {
        if (!read_number(page, &number_keys[i], sinogram, err))
            return false;
    }
    page_key(page, "optics", sinogram->optics, sizeof sinogram->optics);
    return read_slice_size(page, sinogram, err);
}

bool sinogram_check_page(const struct sinogram *first, const struct page *page, struct error *err)
{
    struct sinogram other;
    if (!sinogram_from_page(page, &other, err))
        return false;
    for (size_t i = 0; i < COUNT_OF(number_keys); i++) {
        const struct number_key *key = &number_keys[i];
        if (value_of(first, key) != value_of(&other, key))
            return FAIL(err, "page %d has %s=%g, but the first has %g", page->number, key->name,
                        value_of(&other, key), value_of(first, key));
    }
    return strcmp(first->optics, other.optics) == 0
           || FAIL(err, "page %d was optimised for other optics than the first", page->number);
}

bool sinogram_spans(const struct sinogram *sinogram, double degrees)
{
    return fabs(fabs(sinogram->dangle) * sinogram->angles - degrees) < 1e-5 * degrees;
}

double sinogram_middle_z(const struct layer *layer, const struct box *bounds)
{
    double bottom = layer->z - layer->dz / 2;
    return bottom + floor((box_middle(bounds, 2) - bottom) / layer->dz + 0.5 + 1e-6) * layer->dz;
}
