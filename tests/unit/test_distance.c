/* The distances of one page against a search of every pixel, at each vector level. */
#include <string.h>

#include "base/array.h"
#include "base/budget.h"
#include "check.h"
#include "distance/plane.h"
#include "distance/shelf.h"
#include "distance/sweep.h"

struct sample {
    struct grid grid;
    double dz;
    uint8_t *pixels;
    int32_t *gaps;
};

static bool is_solid(const struct sample *sample, int x, int y)
{
    const struct grid *grid = &sample->grid;
    return x >= 0 && y >= 0 && x < grid->width && y < grid->height
           && sample->pixels[y * grid->width + x];
}

static double naive_distance(const struct sample *sample, bool has_gaps, int x, int y)
{
    const struct grid *grid = &sample->grid;
    bool is_inside = is_solid(sample, x, y);
    double least = INFINITY;
    for (int v = -1; v <= grid->height; v++) {
        for (int u = -1; u <= grid->width; u++) {
            bool is_on_page = u >= 0 && v >= 0 && u < grid->width && v < grid->height;
            int gap = has_gaps && is_on_page ? sample->gaps[u * grid->height + v] : NO_GAP;
            if (is_solid(sample, u, v) != is_inside)
                gap = 0;
            double offset[3] = { (u - x) * grid->dx, (v - y) * grid->dy, gap * sample->dz };
            double square = offset[0] * offset[0] + offset[1] * offset[1] + offset[2] * offset[2];
            if (gap < NO_GAP)
                least = MIN(least, square);
        }
    }
    return is_inside ? sqrt(least) : -sqrt(least);
}

/* The caller frees the result. */
static float *solve(const struct sample *sample, bool has_gaps, double limit, enum simd simd)
{
    const struct grid *grid = &sample->grid;
    struct runs rows = { 0 };
    struct runs columns = { 0 };
    struct runs scratch = { 0 };
    struct plane_workspace workspace = { 0 };
    float *distances = array_new(plane_room(grid), sizeof *distances);
    CHECK(distances && runs_reset(&rows, grid->width, grid->height), "memory");
    for (int y = 0; y < grid->height; y++)
        CHECK(runs_add_pixels(&rows, sample->pixels + y * grid->width), "memory");
    const struct plane plane = {
        grid, &rows, &columns, has_gaps ? sample->gaps : NULL, sample->dz, limit, simd,
    };
    CHECK(mask_transpose(&rows, &columns, &scratch) && plane_solve(&plane, &workspace, distances),
          "memory");
    plane_workspace_free(&workspace);
    runs_free(&rows);
    runs_free(&columns);
    runs_free(&scratch);
    return distances;
}

static struct sample blank_sample(int width, int height, double dx, double dy, double dz)
{
    struct sample sample = { { .dx = dx, .dy = dy, .width = width, .height = height }, .dz = dz };
    sample.pixels = array_new(plane_room(&sample.grid), 1);
    sample.gaps = array_new(plane_room(&sample.grid), sizeof *sample.gaps);
    CHECK(sample.pixels && sample.gaps, "memory");
    return sample;
}

static void check_sample(const struct sample *sample, bool has_gaps, double limit)
{
    int width = sample->grid.width;
    int count = width * sample->grid.height;
    CHECK(width > 0, "an empty sample");
    float *portable = solve(sample, has_gaps, limit, SIMD_PORTABLE);
    for (int i = 0; i < count; i++) {
        double exact = naive_distance(sample, has_gaps, i % width, i / width);
        exact = CLAMP(exact, -limit, limit);
        CHECK(portable[i] == (float)exact, "%.9g is not %.17g", portable[i], exact);
    }
    for (enum simd simd = SIMD_AVX2; simd <= simd_best(); simd++) {
        float *other = solve(sample, has_gaps, limit, simd);
        for (int i = 0; i < count; i++)
            CHECK(other[i] == portable[i], "level %d, pixel %d", simd, i);
        free(other);
    }
    free(portable);
}

static void test_random_pages(void)
{
    static const double shares[] = { 0, 0.002, 0.05, 0.5, 0.95, 0.998, 1 };
    uint64_t seed = 1;
    for (int trial = 0; trial < 140; trial++) {
        int width = random_int(&seed, 1, 150);
        int height = random_int(&seed, 1, 1200 / width);
        double dx = random_real(&seed, 0.01, 1);
        double dy = random_real(&seed, 0.01, 1);
        struct sample sample = blank_sample(width, height, dx, dy, random_real(&seed, 0.01, 1));
        double share_of_gaps = shares[random_int(&seed, 0, 6)];
        for (int i = 0; i < width * height; i++) {
            sample.pixels[i] = random_real(&seed, 0, 1) < shares[trial % 7] ? SOLID : 0;
            bool has_gap = random_real(&seed, 0, 1) < share_of_gaps;
            sample.gaps[i] = has_gap ? random_int(&seed, 1, 60) : NO_GAP;
        }
        check_sample(&sample, trial % 3 > 0, trial % 4 ? INFINITY : random_real(&seed, 0.1, 5));
        free(sample.pixels);
        free(sample.gaps);
    }
}

/* Around one solid pixel, with a decimal pitch: 3 and 4 pitches of 0.05 give just 0.25. */
static void test_whole_distances_are_the_nearest_floats(void)
{
    enum {
        SIDE = 400
    };
    for (int microns = 1; microns < 100; microns += 7) {
        struct sample sample = blank_sample(SIDE, SIDE, microns / 1e3, microns / 1e3, 1);
        sample.pixels[0] = SOLID;
        float *distances = solve(&sample, false, INFINITY, simd_best());
        float *portable = solve(&sample, false, INFINITY, SIMD_PORTABLE);
        for (int i = 1; i < SIDE * SIDE; i++) {
            int square = (i % SIDE) * (i % SIDE) + (i / SIDE) * (i / SIDE);
            double pitches = sqrt(square);
            CHECK(distances[i] == portable[i], "pixel %d", i);
            if (pitches == floor(pitches))
                CHECK(distances[i] == (float)(-pitches * microns / 1e3), "%g pitches", pitches);
        }
        free(portable);
        free(distances);
        free(sample.pixels);
        free(sample.gaps);
    }
}

static void test_shelf_spills_beyond_its_room(void)
{
    static const char *const texts[] = { "fits", "is too long for what is left", "", "so" };
    struct shelf shelf = { .room = 10 };
    struct parcel parcels[COUNT_OF(texts)];
    struct bytes buffer = { 0 };
    struct error err;
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        bytes_clear(&buffer);
        bytes_append_text(&buffer, texts[i]);
        CHECK_OK(shelf_put(&shelf, &buffer, &parcels[i], &err), err);
    }
    CHECK(shelf.file_size == strlen(texts[1]) && shelf.room == 4, "%zu left", shelf.room);
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        const void *data;
        CHECK_OK(shelf_get(&shelf, &parcels[i], &buffer, &data, &err), err);
        CHECK(memcmp(data, texts[i], strlen(texts[i])) == 0, "parcel %zu", i);
        shelf_drop(&shelf, &parcels[i]);
    }
    CHECK(shelf.room == 10, "%zu left", shelf.room);
    shelf_close(&shelf);
    bytes_free(&buffer);
}

static void test_sizes(void)
{
    static const char *const bad[] = { "", "G", "0", "-1G", "2X", "2GG", "1e999", "2 G" };
    struct error err;
    double bytes;
    CHECK(budget_parse("1.5GiB", &bytes, &err) && bytes == 1610612736, "%g", bytes);
    CHECK(budget_parse("512m", &bytes, &err) && bytes == 536870912, "%g", bytes);
    CHECK(budget_parse("4096", &bytes, &err) && bytes == 4096, "%g", bytes);
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        CHECK(!budget_parse(bad[i], &bytes, &err), "%s", bad[i]);
}

int main(void)
{
    test_random_pages();
    test_whole_distances_are_the_nearest_floats();
    test_shelf_spills_beyond_its_room();
    test_sizes();
    return 0;
}
