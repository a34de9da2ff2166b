/* GOO runs against the format's published bytes, and our PNGs against libpng. */
#include <png.h>
#include <string.h>

#include "base/array.h"
#include "check.h"
#include "codec/goorle.h"
#include "codec/runpng.h"

static void check_goo(int width, int height, const uint32_t *first_row, size_t step_count,
                      const char *expected, size_t expected_size)
{
    struct runs image = { 0 };
    struct bytes out = { 0 };
    CHECK(runs_reset(&image, width, height), "memory");
    CHECK(runs_add_row(&image, (struct row){ first_row, first_row + step_count }), "memory");
    runs_add_empty_rows(&image, height - 1);
    goorle_encode(&image, &out);
    CHECK(out.size == expected_size && memcmp(out.data, expected, out.size) == 0, "%d x %d", width,
          height);
    bytes_free(&out);
    runs_free(&image);
}

static void test_goo_vectors(void)
{
    const uint32_t steps[] = { step_at(5, 128), step_at(6, 255), step_at(306, 0) };
    check_goo(400, 1, steps, 3, "\x55\x05\x41\x80\xdc\x12\x1e\x05\x28", 9);
    check_goo(11520, 5120, steps, 0, "\x55\x30\x38\x40\x00\x57", 6);
    check_goo(0x555657f / 3, 3, steps, 0, "\x55\x3f\x55\x56\x57\xbe", 6);

    /* One pixel more than the longest run. */
    check_goo(1 << 14, 1 << 14, steps, 0, "\x55\x3f\xff\xff\xff\x01\xc2", 7);
}

/* The specification's grey run is longer than a row can be, so it must join across rows. */
static void test_goo_long_grey_run(void)
{
    enum {
        LENGTH = 0xbbcc155,
        WIDTH = 60000
    };
    struct runs image = { 0 };
    struct bytes out = { 0 };
    CHECK(runs_reset(&image, WIDTH, LENGTH / WIDTH + 1), "memory");
    for (int left = LENGTH; left > 0; left -= WIDTH) {
        const uint32_t steps[] = { step_at(0, 0xaa), step_at(MIN(left, WIDTH), 0) };
        CHECK(runs_add_row(&image, (struct row){ steps, steps + 2 }), "memory");
    }
    goorle_encode(&image, &out);
    CHECK(memcmp(out.data, "\x55\x75\xaa\xbb\xcc\x15", 6) == 0, "the grey run");
    bytes_free(&out);
    runs_free(&image);
}

static void fill_randomly(uint8_t *pixels, size_t size, uint64_t *seed)
{
    int longest = 1 << random_int(seed, 0, 13);
    for (size_t at = 0; at < size;) {
        size_t length = (size_t)random_int(seed, 1, longest);
        length = MIN(length, size - at);
        int value = random_int(seed, -200, 400);
        memset(pixels + at, CLAMP(value, 0, 255), length);
        at += length;
    }
}

static void test_png_against_libpng(void)
{
    struct runpng_code code;
    runpng_prepare(&code);
    uint64_t seed = 1;
    for (int trial = 0; trial < 400; trial++) {
        int width = random_int(&seed, 1, trial % 2 ? 9000 : 20);
        int height = random_int(&seed, 1, 12);
        size_t size = (size_t)width * height;
        uint8_t *pixels = malloc(2 * size);
        struct runs image = { 0 };
        CHECK(pixels && runs_reset(&image, width, height), "memory");
        fill_randomly(pixels, size, &seed);
        for (int y = 0; y < height; y++)
            CHECK(runs_add_pixels(&image, pixels + y * width), "memory");
        struct bytes file = { 0 };
        runpng_encode(&code, &image, 0.05, 0.05, &file);

        png_image png = { .version = PNG_IMAGE_VERSION };
        CHECK(png_image_begin_read_from_memory(&png, file.data, file.size), "%s", png.message);
        CHECK(png.format == PNG_FORMAT_GRAY && PNG_IMAGE_SIZE(png) == size, "trial %d", trial);
        CHECK(png_image_finish_read(&png, NULL, pixels + size, 0, NULL), "%s", png.message);
        CHECK(png.warning_or_error == 0, "%s", png.message);
        CHECK(memcmp(pixels, pixels + size, size) == 0, "trial %d", trial);
        bytes_free(&file);
        runs_free(&image);
        free(pixels);
    }
}

int main(void)
{
    test_goo_vectors();
    test_goo_long_grey_run();
    test_png_against_libpng();
    return 0;
}
