/* Runs, bits and PackBits against dense arrays, and against libtiff's own codec. */
#include <string.h>
#include <tiffio.h>
#include <unistd.h>

#include "base/array.h"
#include "base/scratch.h"
#include "check.h"
#include "codec/packbits.h"
#include "raster/arrange.h"
#include "raster/bits.h"
#include "raster/combine.h"

enum {
    TRIALS = 400,
    MOST_WIDTH = 1500,
    MOST_HEIGHT = 9
};

struct dense {
    int width;
    int height;
    uint8_t *pixels;
};

static struct dense dense_new(int width, int height)
{
    struct dense image = { width, height, array_new((size_t)width * height, 1) };
    CHECK(image.pixels, "no memory");
    return image;
}

static int pixel(const struct dense *image, int x, int y)
{
    bool is_inside = x >= 0 && x < image->width && y >= 0 && y < image->height;
    return is_inside ? image->pixels[y * image->width + x] : 0;
}

/* Each row is anything from noise to a single run. */
static struct dense random_image(uint64_t *seed, int width, int height, bool is_mask)
{
    static const int longest_runs[] = { 1, 3, 20, 300, 3000 };
    struct dense image = dense_new(width, height);
    for (int y = 0; y < height; y++) {
        int longest = longest_runs[random_int(seed, 0, COUNT_OF(longest_runs) - 1)];
        for (int x = 0; x < width;) {
            bool is_partial = !is_mask && random_int(seed, 0, 1);
            int value = is_partial ? random_int(seed, 0, 255) : SOLID * random_int(seed, 0, 1);
            for (int left = random_int(seed, 1, longest); left > 0 && x < width; left--)
                image.pixels[y * width + x++] = (uint8_t)value;
        }
    }
    return image;
}

static void to_runs(const struct dense *image, struct runs *runs)
{
    CHECK(runs_reset(runs, image->width, image->height), "no memory");
    for (int y = 0; y < image->height; y++)
        CHECK(runs_add_pixels(runs, image->pixels + y * image->width), "no memory");
}

/* An image has only one right form as runs: a step exactly where the value changes. */
static void check_and_free(const struct runs *runs, struct dense expected, const char *what)
{
    CHECK(runs->width == expected.width && runs->height == expected.height
              && runs->rows_done == expected.height,
          "%s: size", what);
    for (int y = 0; y < expected.height; y++) {
        struct row row = runs_row(runs, y);
        for (int x = 0; x <= expected.width; x++) {
            int value = pixel(&expected, x, y);
            if (value == pixel(&expected, x - 1, y))
                continue;
            CHECK(row.begin < row.end && *row.begin == step_at(x, value), "%s: %d, %d", what, x, y);
            row.begin++;
        }
        CHECK(row.begin == row.end, "%s: row %d has steps to spare", what, y);
    }
    free(expected.pixels);
}

static struct dense dense_copy(const struct dense *image)
{
    struct dense copy = dense_new(image->width, image->height);
    memcpy(copy.pixels, image->pixels, (size_t)image->width * image->height);
    return copy;
}

static void test_measures(const struct dense *image, const struct runs *runs)
{
    uint64_t sum = 0;
    struct extent box = { image->width, image->height, 0, 0 };
    for (int y = 0; y < image->height; y++) {
        uint8_t row[MOST_WIDTH];
        row_to_pixels(runs_row(runs, y), image->width, row);
        for (int x = 0; x < image->width; x++) {
            CHECK(row[x] == pixel(image, x, y), "%d, %d", x, y);
            sum += row[x];
            if (row[x])
                box = (struct extent){ MIN(box.left, x), MIN(box.top, y), MAX(box.right, x + 1),
                                       y + 1 };
        }
    }
    struct extent found;
    CHECK(runs_sum(runs) == sum, "sum");
    CHECK(runs_extent(runs, &found) == (sum > 0), "emptiness");
    CHECK(sum == 0 || memcmp(&found, &box, sizeof box) == 0, "extent");
}

static void test_arrange(uint64_t *seed, const struct dense *image, const struct runs *runs,
                         struct runs *result)
{
    struct arrangement how = { 0 };
    how.width = random_int(seed, 1, 2 * image->width);
    how.height = random_int(seed, 1, 2 * image->height);
    how.left = random_int(seed, -image->width - 1, how.width + 1);
    how.top = random_int(seed, -image->height, how.height);
    how.mirrors_columns = random_int(seed, 0, 1);
    how.mirrors_rows = random_int(seed, 0, 1);
    bool transposes = random_int(seed, 0, 1);
    if (transposes)
        how = (struct arrangement){ how.height, how.width,           how.top,
                                    how.left,   how.mirrors_columns, how.mirrors_rows };
    struct dense expected = dense_new(how.width, how.height);
    for (int y = 0; y < how.height; y++) {
        for (int x = 0; x < how.width; x++) {
            int column = (how.mirrors_columns ? how.width - 1 - x : x) - how.left;
            int row = (how.mirrors_rows ? how.height - 1 - y : y) - how.top;
            expected.pixels[y * how.width + x] =
                (uint8_t)(transposes ? pixel(image, row, column) : pixel(image, column, row));
        }
    }
    struct runs scratch = { 0 };
    CHECK(transposes ? runs_arrange_transposed(runs, &how, result, &scratch)
                     : runs_arrange(runs, &how, result),
          "no memory");
    runs_free(&scratch);
    check_and_free(result, expected, "arrange");
}

static void test_combine(uint64_t *seed, const struct dense *image, const struct runs *runs,
                         struct runs *result)
{
    struct dense other = random_image(seed, image->width, image->height, false);
    struct runs other_runs = { 0 };
    to_runs(&other, &other_runs);
    for (int how = COMBINE_AND; how <= COMBINE_XOR; how++) {
        struct dense expected = dense_new(image->width, image->height);
        for (int i = 0; i < image->width * image->height; i++) {
            int a = image->pixels[i];
            int b = other.pixels[i];
            const int answers[] = { MIN(a, b), MAX(a, b), MIN(a, 255 - b), abs(a - b) };
            expected.pixels[i] = (uint8_t)answers[how];
        }
        CHECK(runs_combine(runs, &other_runs, (enum combination)how, result), "no memory");
        check_and_free(result, expected, "combine");
    }

    int level = random_int(seed, 0, 255);
    for (int i = 0; i < image->width * image->height; i++)
        other.pixels[i] = image->pixels[i] > level ? 77 : 0;
    CHECK(runs_threshold(runs, level, 77, result), "no memory");
    check_and_free(result, other, "threshold");
    runs_free(&other_runs);
}

static void test_bits(uint64_t *seed, const struct dense *mask, const struct runs *runs,
                      struct runs *result)
{
    struct dense octets = dense_new((mask->width + 7) / 8, mask->height);
    for (int y = 0; y < mask->height; y++) {
        for (int x = 0; x < mask->width; x++)
            octets.pixels[y * octets.width + x / 8] |=
                (uint8_t)(pixel(mask, x, y) & (0x80 >> x % 8));
    }
    CHECK(bits_pack(runs, result), "no memory");
    check_and_free(result, dense_copy(&octets), "pack");

    int padding = (1 << (8 * octets.width - mask->width)) - 1;
    for (int y = 1; y <= mask->height; y++)
        octets.pixels[y * octets.width - 1] |= (uint8_t)(random_int(seed, 0, 255) & padding);
    struct runs padded = { 0 };
    to_runs(&octets, &padded);
    CHECK(bits_unpack(&padded, mask->width, result), "no memory");
    check_and_free(result, dense_copy(mask), "unpack");
    runs_free(&padded);
    free(octets.pixels);
}

/* A PackBits TIFF, open for reading, of our strip or else of the image as libtiff codes it. */
static TIFF *through_libtiff(const struct dense *image, const struct bytes *strip)
{
    int file;
    struct error err;
    CHECK_OK(scratch_open(&file, &err), err);
    TIFF *tiff = TIFFFdOpen(dup(file), "scratch", "w");
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, image->width);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, image->height);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 8);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    TIFFSetField(tiff, TIFFTAG_COMPRESSION, COMPRESSION_PACKBITS);
    tmsize_t written =
        strip ? TIFFWriteRawStrip(tiff, 0, strip->data, (tmsize_t)strip->size)
              : TIFFWriteEncodedStrip(tiff, 0, image->pixels, image->width * image->height);
    CHECK(written > 0, "libtiff cannot write");
    TIFFClose(tiff);
    lseek(file, 0, SEEK_SET);
    return TIFFFdOpen(file, "scratch", "r");
}

static enum packbits_result decode(const uint8_t *data, size_t size, const struct dense *like,
                                   struct runs *result)
{
    CHECK(runs_reset(result, like->width, like->height), "no memory");
    return packbits_decode(data, size, like->height, result);
}

static void test_packbits(uint64_t *seed, const struct dense *image, const struct runs *runs,
                          struct runs *result)
{
    uint8_t buffer[2 * MOST_WIDTH * MOST_HEIGHT];
    tmsize_t size = image->width * image->height;
    struct bytes strip = { 0 };
    packbits_encode(runs, &strip);
    CHECK(strip.size <= packbits_most_row_size((size_t)image->width) * image->height, "too big");
    TIFF *tiff = through_libtiff(image, &strip);
    CHECK(TIFFReadEncodedStrip(tiff, 0, buffer, size) == size, "libtiff refuses our strip");
    CHECK(memcmp(buffer, image->pixels, (size_t)size) == 0, "libtiff reads other pixels");
    TIFFClose(tiff);

    CHECK(decode(strip.data, strip.size, image, result) == PACKBITS_DECODED, "our strip");
    check_and_free(result, dense_copy(image), "our strip");
    size_t cut = (size_t)random_int(seed, 0, (int)strip.size - 1);
    CHECK(decode(strip.data, cut, image, result) == PACKBITS_DAMAGED, "cut at %zu", cut);

    tiff = through_libtiff(image, NULL);
    size = TIFFReadRawStrip(tiff, 0, buffer, sizeof buffer);
    CHECK(decode(buffer, (size_t)size, image, result) == PACKBITS_DECODED, "libtiff's strip");
    check_and_free(result, dense_copy(image), "libtiff's strip");
    TIFFClose(tiff);
    bytes_free(&strip);
}

int main(void)
{
    uint64_t seed = 1;
    struct runs runs = { 0 };
    for (int trial = 0; trial < TRIALS; trial++) {
        bool is_mask = trial % 2;
        int width = random_int(&seed, 1, trial % 3 ? 40 : MOST_WIDTH);
        struct dense image = random_image(&seed, width, random_int(&seed, 1, MOST_HEIGHT), is_mask);
        struct runs result = { 0 };
        to_runs(&image, &runs);
        test_measures(&image, &runs);
        test_arrange(&seed, &image, &runs, &result);
        test_combine(&seed, &image, &runs, &result);
        test_packbits(&seed, &image, &runs, &result);
        if (is_mask)
            test_bits(&seed, &image, &runs, &result);
        check_and_free(&runs, image, "from pixels");
        runs_free(&result);
    }
    runs_free(&runs);
    return 0;
}
