#include "import/image.h"

#include <endian.h>
#include <float.h>
#include <string.h>

#include "base/array.h"

#define LARGEST_IMAGE 17179869184.0

/* Those of ITU-R BT.601, as most programs have them. */
static const double colour_weights[3] = { 0.299, 0.587, 0.114 };

size_t image_row_size(const struct image_format *format)
{
    size_t samples = (size_t)format->width * (size_t)(format->is_planar ? 1 : format->samples);
    return (samples * (size_t)format->bits + 7) / 8;
}

bool image_allocate(struct image *image, struct error *err)
{
    const struct image_format *format = &image->format;
    double size =
        (double)image_row_size(format) * format->height * (format->is_planar ? format->samples : 1);
    if (size > LARGEST_IMAGE)
        return FAIL(err, "one image would take %.3g GiB, and the limit is 16", size / (1 << 30));
    bytes_clear(&image->data);

    /* The spare bytes let a sample be read as part of a word. */
    return bytes_reserve(&image->data, (size_t)size + sizeof(uint64_t)) || FAIL_MEMORY(err);
}

uint8_t image_brightness(int red, int green, int blue)
{
    return (uint8_t)(colour_weights[0] * red + colour_weights[1] * green + colour_weights[2] * blue
                     + 0.5);
}

enum page_kind image_kind(const struct image_format *format)
{
    if (format->has_palette)
        return KIND_GREY;
    if (format->type != SAMPLE_UNSIGNED || format->bits > 8)
        return KIND_FIELD;
    return format->bits == 1 && !format->is_rgb ? KIND_MASK : KIND_GREY;
}

static uint64_t stored_bits(const struct image *image, int x, int y, int sample)
{
    const struct image_format *format = &image->format;
    size_t row = (size_t)y + (format->is_planar ? (size_t)sample * (size_t)format->height : 0);
    size_t index =
        format->is_planar ? (size_t)x : (size_t)x * (size_t)format->samples + (size_t)sample;
    size_t offset = index * (size_t)format->bits;
    uint64_t word;
    memcpy(&word, image->data.data + row * image_row_size(format) + offset / 8, sizeof word);
    if (format->bits % 8 == 0 && BYTE_ORDER == LITTLE_ENDIAN)
        return word & UINT64_MAX >> (64 - format->bits);
    return be64toh(word) << offset % 8 >> (64 - format->bits);
}

static double float_of(uint64_t word, int bits)
{
    if (bits == 64) {
        double value;
        memcpy(&value, &word, sizeof value);
        return value;
    }
    if (bits == 32) {
        uint32_t low = (uint32_t)word;
        float value;
        memcpy(&value, &low, sizeof value);
        return value;
    }
    int exponent = (int)(word >> 10 & 31);
    int fraction = (int)(word & 1023);
    double finite = ldexp(fraction + (exponent > 0 ? 1024 : 0), MAX(exponent, 1) - 25);
    double magnitude = exponent < 31 ? finite : fraction == 0 ? INFINITY : NAN;
    return word >> 15 ? -magnitude : magnitude;
}

static double sample_at(const struct image *image, int x, int y, int sample)
{
    int bits = image->format.bits;
    uint64_t word = stored_bits(image, x, y, sample);
    if (image->format.type == SAMPLE_FLOAT)
        return float_of(word, bits);
    if (image->format.type == SAMPLE_SIGNED && word >> (bits - 1))
        return -(double)(~word & UINT64_MAX >> (64 - bits)) - 1;
    return (double)word;
}

static double white_of(const struct image_format *format)
{
    return format->type == SAMPLE_FLOAT ? 1 : (double)(UINT64_MAX >> (64 - format->bits));
}

static double value_at(const struct image *image, const struct conversion *conversion, int x, int y)
{
    const struct image_format *format = &image->format;
    double value = sample_at(image, x, y, MAX(conversion->channel, 0));
    double white = format->has_palette ? SOLID : white_of(format);
    if (format->has_palette)
        value = image->palette.data[(size_t)value];
    if (format->is_rgb && conversion->channel < 0) {
        double red = value;
        for (int colour = 1; colour < 3; colour++)
            value += (sample_at(image, x, y, colour) - red) * colour_weights[colour];
    }
    if (conversion->is_zero_white != conversion->inverts)
        value = (format->type == SAMPLE_UNSIGNED ? white : 0) - value;
    if (format->has_alpha)
        value *= sample_at(image, x, y, format->channels) / white_of(format);
    return image_kind(format) == KIND_FIELD ? value : value * SOLID / white;
}

/* x and y are the upright page's. */
static double upright_value(const struct image *image, const struct conversion *conversion, int x,
                            int y)
{
    const struct image_format *format = &image->format;
    int orientation = format->orientation;
    int column = orientation > 4 ? y : x;
    int row = orientation > 4 ? x : y;
    if (orientation == 2 || orientation == 3 || orientation >= 7)
        column = format->width - 1 - column;
    if (orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7)
        row = format->height - 1 - row;
    return value_at(image, conversion, column, row);
}

static bool is_plain(const struct image_format *format, const struct conversion *conversion,
                     int bits)
{
    return format->bits == bits && format->type == SAMPLE_UNSIGNED && format->samples == 1
           && format->orientation == 1 && !format->has_palette
           && conversion->is_zero_white == conversion->inverts;
}

static void convert_field_row(const struct image *image, const struct conversion *conversion, int y,
                              int width, float *values)
{
    if (is_plain(&image->format, conversion, 16)) {
        const uint8_t *stored = image->data.data + (size_t)y * image_row_size(&image->format);
#pragma omp simd
        for (int x = 0; x < width; x++) {
            uint16_t sample;
            memcpy(&sample, stored + x * sizeof sample, sizeof sample);
            values[x] = sample;
        }
        return;
    }
    for (int x = 0; x < width; x++) {
        double value = upright_value(image, conversion, x, y);
        values[x] = (float)(fabs(value) > FLT_MAX ? value * INFINITY : value);
    }
}

bool image_convert(const struct image *image, const struct conversion *conversion,
                   struct page *page, struct bytes *row, struct error *err)
{
    const struct grid *grid = &page->layer.grid;
    uint8_t *pixels = bytes_reserve(row, (size_t)grid->width);
    bool is_direct = is_plain(&image->format, conversion, 8);
    bool ok = pixels;
    for (int y = 0; ok && y < grid->height; y++) {
        if (page->layer.kind == KIND_FIELD) {
            convert_field_row(image, conversion, y, grid->width,
                              page->values + (size_t)y * grid->width);
            continue;
        }
        for (int x = 0; !is_direct && x < grid->width; x++)
            pixels[x] = (uint8_t)(upright_value(image, conversion, x, y) + 0.5);
        ok = runs_add_pixels(&page->runs,
                             is_direct ? image->data.data + (size_t)y * grid->width : pixels);
    }
    return ok || FAIL_MEMORY(err);
}

void image_free(struct image *image)
{
    bytes_free(&image->data);
    bytes_free(&image->palette);
}
