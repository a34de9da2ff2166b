/* Discs and tiers against their definitions, pixel by pixel. */
#include <string.h>

#include "base/array.h"
#include "check.h"
#include "morph/disc.h"
#include "raster/combine.h"

enum {
    LONGEST_SIDE = 140,
    MOST_TIERS = 4
};

struct dense {
    int width;
    int height;
    uint8_t pixels[LONGEST_SIDE][LONGEST_SIDE];
};

/* Ellipses added and cut away, sometimes with specks. */
static void draw_randomly(struct dense *image, int width, int height, uint64_t *seed)
{
    memset(image, random_int(seed, 0, 3) ? 0 : SOLID, sizeof *image);
    image->width = width;
    image->height = height;
    for (int shapes = random_int(seed, 0, 9); shapes > 0; shapes--) {
        double centre[2] = { random_real(seed, 0, width), random_real(seed, 0, height) };
        double size[2] = { random_real(seed, 0.5, width), random_real(seed, 0.5, height) };
        double shear = random_real(seed, -2, 2);
        uint8_t value = random_int(seed, 0, 2) ? SOLID : 0;
        for (int i = 0; i < width * height; i++) {
            int y = i / width;
            double across = (i % width - centre[0] + shear * (y - centre[1])) / size[0];
            if (hypot(across, (y - centre[1]) / size[1]) < 0.5)
                image->pixels[y][i % width] = value;
        }
    }
    for (int specks = random_int(seed, -40, 20); specks > 0; specks--)
        image->pixels[random_int(seed, 0, height - 1)][random_int(seed, 0, width - 1)] ^= SOLID;
}

static void to_runs(const struct dense *image, struct runs *runs)
{
    CHECK(runs_reset(runs, image->width, image->height), "memory");
    for (int y = 0; y < image->height; y++)
        CHECK(runs_add_pixels(runs, image->pixels[y]), "memory");
}

/* Pitches and radii are whole numbers of twentieths, so that this has no rounding at all. */
static bool has_within(const struct dense *image, int x, int y, const struct disc *disc, int value)
{
    int radius = (int)lround(disc->radius * 20);
    int dx = (int)lround(disc->dx * 20);
    int dy = (int)lround(disc->dy * 20);
    for (int j = -radius / dy; j <= radius / dy; j++) {
        for (int i = -radius / dx; i <= radius / dx; i++) {
            bool is_on_page =
                x + i >= 0 && x + i < image->width && y + j >= 0 && y + j < image->height;
            if ((is_on_page ? image->pixels[y + j][x + i] : 0) == value
                && i * dx * i * dx + j * dy * j * dy <= radius * radius)
                return true;
        }
    }
    return false;
}

static void naive(const struct dense *images, const struct tier *tiers, int count, bool erodes,
                  struct runs *result)
{
    struct dense expected = { images->width, images->height, { { 0 } } };
    for (int y = 0; y < expected.height; y++) {
        for (int x = 0; x < expected.width; x++) {
            bool is_met = false;
            for (int i = 0; i < count && !is_met; i++)
                is_met = has_within(&images[i], x, y, &tiers[i].disc, erodes ? 0 : SOLID);
            expected.pixels[y][x] = is_met != erodes ? SOLID : 0;
        }
    }
    to_runs(&expected, result);
}

/* Opening twice is opening once, and it takes nothing that erosion would keep. */
static void check_opening(const struct tier *tier, struct disc_workspace *workspace)
{
    struct runs eroded = { 0 };
    struct runs opened = { 0 };
    struct runs again = { 0 };
    CHECK(disc_erode(tier->mask, &tier->disc, workspace, &eroded), "memory");
    CHECK(disc_dilate(&eroded, &tier->disc, workspace, &opened), "memory");
    CHECK(disc_erode(&opened, &tier->disc, workspace, &again), "memory");
    CHECK(runs_equal(&again, &eroded), "not idempotent");
    CHECK(runs_combine(&opened, tier->mask, COMBINE_SUB, &again), "memory");
    CHECK(runs_step_count(&again) == 0, "the opening grew");
    runs_free(&eroded);
    runs_free(&opened);
    runs_free(&again);
}

int main(void)
{
    uint64_t seed = 3;
    struct dense images[MOST_TIERS];
    struct runs masks[MOST_TIERS] = { 0 };
    struct runs result = { 0 };
    struct runs expected = { 0 };
    struct disc_workspace workspace = { 0 };
    int survivors = 0;
    for (int trial = 0; trial < 600; trial++) {
        int width = random_int(&seed, 1, LONGEST_SIDE);
        int height = random_int(&seed, 1, trial % 2 ? 20 : 70);
        double dx = random_int(&seed, 1, 4) * 0.05;
        double dy = trial % 3 ? dx : random_int(&seed, 1, 4) * 0.05;
        int count = MAX(1, trial % 7 - 2);
        struct tier tiers[MOST_TIERS];
        for (int i = 0; i < count; i++) {
            draw_randomly(&images[i], width, height, &seed);
            to_runs(&images[i], &masks[i]);
            double radius = random_int(&seed, 0, trial % 5 ? 10 : 40) * 0.05;
            tiers[i] = (struct tier){ &masks[i], { radius, dx, dy }, NULL };
        }
        for (int erodes = 0; erodes < 2; erodes++) {
            CHECK((erodes ? tiers_erode : tiers_dilate)(tiers, count, &workspace, &result),
                  "memory");
            naive(images, tiers, count, erodes, &expected);
            CHECK(runs_equal(&result, &expected), "trial %d, erodes %d", trial, erodes);
        }
        survivors += runs_step_count(&result) > 0;
        check_opening(&tiers[0], &workspace);
    }
    CHECK(survivors > 200, "only %d erosions left anything", survivors);
    for (int i = 0; i < MOST_TIERS; i++)
        runs_free(&masks[i]);
    runs_free(&result);
    runs_free(&expected);
    disc_workspace_free(&workspace);
    return 0;
}
