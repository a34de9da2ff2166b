#include "view/picture.h"

#include <libdeflate.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"

enum {
    PNG_COLOUR_RGB = 2,
    PNG_FILTER_UP = 2
};

struct colour colour_mix(struct colour from, struct colour to, double share)
{
    struct colour mixed;
    for (int i = 0; i < 3; i++)
        mixed.rgb[i] = (uint8_t)lrint(from.rgb[i] + share * (to.rgb[i] - from.rgb[i]));
    return mixed;
}

bool picture_reset(struct picture *picture, int width, int height, struct error *err)
{
    picture_free(picture);
    if (width < 1 || height < 1)
        return FAIL(err, "a picture cannot be %d by %d pixels", width, height);
    size_t row_size = 3 * (size_t)width;
    picture->rgb = malloc(row_size * height);
    if (!picture->rgb)
        return FAIL_MEMORY(err);
    picture->width = width;
    picture->height = height;
    picture_fill(picture, (struct frame){ 0, 0, width, 1 }, COLOUR_GROUND);
    for (int y = 1; y < height; y++)
        memcpy(picture_at(picture, 0, y), picture->rgb, row_size);
    return true;
}

void picture_blend(struct picture *picture, int x, int y, struct colour colour, double opacity)
{
    if (x < 0 || y < 0 || x >= picture->width || y >= picture->height)
        return;
    struct colour under;
    memcpy(under.rgb, picture_at(picture, x, y), 3);
    memcpy(picture_at(picture, x, y), colour_mix(under, colour, opacity).rgb, 3);
}

void picture_fill(struct picture *picture, struct frame frame, struct colour colour)
{
    int right = MIN(frame.left + frame.width, picture->width);
    int bottom = MIN(frame.top + frame.height, picture->height);
    for (int y = MAX(frame.top, 0); y < bottom; y++) {
        for (int x = MAX(frame.left, 0); x < right; x++)
            memcpy(picture_at(picture, x, y), colour.rgb, 3);
    }
}

static double distance_to_line(const double from[2], const double to[2], double x, double y)
{
    double run = to[0] - from[0];
    double rise = to[1] - from[1];
    double squared = run * run + rise * rise;
    double along = squared > 0 ? ((x - from[0]) * run + (y - from[1]) * rise) / squared : 0;
    along = CLAMP(along, 0, 1);
    return hypot(x - from[0] - along * run, y - from[1] - along * rise);
}

static int pixel_within(double place, int size)
{
    return (int)fmin(fmax(place, 0), size);
}

void picture_line(struct picture *picture, const double from[2], const double to[2],
                  double thickness, struct colour colour)
{
    double reach = (thickness + 1) / 2;
    double low = fmin(from[1], to[1]);
    double high = fmax(from[1], to[1]);
    int top = pixel_within(floor(low - reach), picture->height);
    int bottom = pixel_within(ceil(high + reach), picture->height);
    for (int y = top; y < bottom; y++) {
        /* Only the stretch within reach of this row can colour it. */
        double ends[2] = { from[0], to[0] };
        for (int i = 0; i < 2 && low < high; i++) {
            double height = CLAMP(y + 0.5 + (i ? reach : -reach), low, high);
            ends[i] = from[0] + (height - from[1]) / (to[1] - from[1]) * (to[0] - from[0]);
        }
        int left = pixel_within(floor(fmin(ends[0], ends[1]) - reach), picture->width);
        int right = pixel_within(ceil(fmax(ends[0], ends[1]) + reach), picture->width);
        for (int x = left; x < right; x++) {
            double opacity = reach - distance_to_line(from, to, x + 0.5, y + 0.5);
            if (opacity > 0)
                picture_blend(picture, x, y, colour, fmin(opacity, 1));
        }
    }
}

static void append_chunk(struct bytes *png, const char *type, const struct bytes *content)
{
    bytes_append_big_endian(png, content->size, 4);
    size_t start = png->size;
    bytes_append_text(png, type);
    if (content->size > 0)
        bytes_append(png, content->data, content->size);
    if (!png->failed)
        bytes_append_big_endian(png, libdeflate_crc32(0, png->data + start, png->size - start), 4);
}

static bool filter_rows(const struct picture *picture, struct bytes *rows, struct error *err)
{
    size_t row_size = 3 * (size_t)picture->width;
    uint8_t *out = bytes_reserve(rows, (row_size + 1) * picture->height);
    if (!out)
        return FAIL_MEMORY(err);
    for (int y = 0; y < picture->height; y++) {
        const uint8_t *row = picture_at(picture, 0, y);
        *out++ = PNG_FILTER_UP;
        memcpy(out, row, row_size);
        if (y > 0) {
            const uint8_t *above = row - row_size;
            for (size_t i = 0; i < row_size; i++)
                out[i] = (uint8_t)(out[i] - above[i]);
        }
        out += row_size;
    }
    rows->size += (row_size + 1) * picture->height;
    return true;
}

static bool deflate_quickly(const struct bytes *plain, struct bytes *deflated, struct error *err)
{
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(1);
    size_t room = compressor ? libdeflate_zlib_compress_bound(compressor, plain->size) : 0;
    uint8_t *out = compressor ? bytes_reserve(deflated, room) : NULL;
    if (out)
        deflated->size += libdeflate_zlib_compress(compressor, plain->data, plain->size, out, room);
    libdeflate_free_compressor(compressor);
    return out || FAIL_MEMORY(err);
}

/* libpng would compress with zlib, which takes longer than drawing the picture does. */
bool picture_to_png(const struct picture *picture, struct bytes *png, struct error *err)
{
    struct bytes header = { 0 };
    struct bytes rows = { 0 };
    struct bytes deflated = { 0 };
    const uint8_t format[] = { 8, PNG_COLOUR_RGB, 0, 0, 0 };
    bytes_append_big_endian(&header, picture->width, 4);
    bytes_append_big_endian(&header, picture->height, 4);
    bytes_append(&header, format, sizeof format);
    bool ok = bytes_check(&header, err) && filter_rows(picture, &rows, err)
              && deflate_quickly(&rows, &deflated, err);
    if (ok) {
        bytes_append_text(png, "\x89PNG\r\n\x1a\n");
        append_chunk(png, "IHDR", &header);
        append_chunk(png, "IDAT", &deflated);
        append_chunk(png, "IEND", &(struct bytes){ 0 });
    }
    bytes_free(&header);
    bytes_free(&rows);
    bytes_free(&deflated);
    return ok && bytes_check(png, err);
}

void picture_free(struct picture *picture)
{
    free(picture->rgb);
    *picture = (struct picture){ 0 };
}
