/* The optimiser's light: its transpose is exact, and its dose is what the physics says. */
#include <string.h>

#include "base/array.h"
#include "cal/light.h"
#include "cal/shadows.h"
#include "check.h"
#include "radon/detector.h"

enum {
    SIDE = 45
};

#define VIAL 4.0

enum effect {
    TURNING = 1,
    BLUR = 2,
    ATTENUATION = 4,
    REFRACTION = 8,
    INSERT = 16,
    FINE_PIXELS = 32,
    ALL_EFFECTS = 63
};

struct rig {
    struct light_model model;
    struct light_space space;
    struct frame_layout layout;
    struct lane_array frames;
    struct shadows shadows;
    size_t pixel_count;
};

static struct optics optics_with(int effects)
{
    struct optics optics = optics_ideal(VIAL);
    optics.is_turning = effects & TURNING;
    optics.blur = effects & BLUR ? 0.13 : 0;
    optics.attenuation = effects & ATTENUATION ? 0.5 : 0;
    optics.resin_index = effects & REFRACTION ? 1.5 : 1;
    return optics;
}

static void add_inserts(struct rig *rig, uint64_t *seed)
{
    struct error err;
    const struct projector *projector = &rig->model.projector;
    uint16_t *opaque = calloc(rig->pixel_count, sizeof *opaque);
    for (int i = 0; i < 12; i++) {
        int column = random_int(seed, 0, SIDE - 1);
        int row = random_int(seed, 0, SIDE - 1);
        opaque[tiling_index(&projector->tiling, column, row)] = (uint16_t)random_next(seed);
    }
    CHECK_OK(shadows_cast(&rig->shadows, projector, opaque, &rig->space.projection, &err), err);
    free(opaque);
}

/* The middle pixel is on the axis, and all pixels are chosen. */
static void rig_up(struct rig *rig, int effects, int angles, uint64_t *seed)
{
    struct error err;
    const struct grid grid = { -SIDE * 0.05, SIDE * 0.045, 0.1, 0.09, SIDE, SIDE };
    const struct box bounds = { { -1, -1, 0 }, { 1, 1, 1 } };
    struct optics optics = optics_with(effects);
    struct sinogram frames;
    struct sinogram pixels;
    double pixel = effects & FINE_PIXELS ? 0.07 : 0.1;
    *rig = (struct rig){ 0 };
    CHECK_OK(detector_create(&bounds, VIAL, 0.1, angles, 360, &frames, &err)
                 && detector_create(&bounds, VIAL, pixel, angles, 360, &pixels, &err)
                 && light_model_create(&rig->model, &optics, effects & INSERT, &frames, &pixels,
                                       &grid, 1.3, &err)
                 && light_prepare(&rig->space, &rig->model, &err),
             err);
    struct frame_layout *layout = &rig->layout;
    layout->row_count = rig->model.frames.angles;
    layout->rows = calloc(layout->row_count, sizeof *layout->rows);
    for (int row = 0; row < layout->row_count; row++) {
        int first = random_int(seed, 0, 3);
        int count = frames.columns - first - random_int(seed, 0, 3);
        layout->rows[row] = (struct frame_range){ first, count, layout->size };
        layout->size += count;
    }
    CHECK_OK(lanes_reserve(&rig->frames, 2 * layout->size, &err), err);
    size_t tiles = tiling_count(&rig->model.projector.tiling);
    rig->pixel_count = tiles * TILE_PIXELS;
    memset(rig->space.projection.choices, 0xff, tiles * sizeof(struct tile_choice));
    light_limit(&rig->model, &rig->space, 2 * VIAL);
    if (effects & INSERT)
        add_inserts(rig, seed);
}

static void rig_down(struct rig *rig)
{
    light_model_free(&rig->model);
    light_space_free(&rig->space);
    lanes_free(&rig->frames);
    shadows_free(&rig->shadows);
    free(rig->layout.rows);
}

/* Signed values, or a wrong weight would hide behind the mean. */
static void test_transpose(int effects, int angles, uint64_t *seed)
{
    struct rig rig;
    rig_up(&rig, effects, angles, seed);
    struct lanes *frames = rig.frames.at;
    struct lanes *collected = frames + rig.layout.size;
    struct lanes *pixels = rig.space.projection.pixels.at;
    for (size_t i = 0; i < rig.layout.size * LANES; i++)
        frames[i / LANES].of[i % LANES] = (float)random_real(seed, -1, 1);
    light_shine(&rig.model, &rig.layout, frames, NULL, &rig.space);
    double in_pixels[LANES] = { 0 };
    double in_frames[LANES] = { 0 };
    double energy = 0;
    for (size_t i = 0; i < rig.pixel_count * LANES; i++) {
        float *pixel = &pixels[i / LANES].of[i % LANES];
        float weight = (float)random_real(seed, -1, 1);
        in_pixels[i % LANES] += (double)*pixel * weight;
        energy += pow(*pixel, 2) / LANES;
        *pixel = weight;
    }
    light_collect(&rig.model, &rig.layout, &rig.space, collected);
    for (size_t i = 0; i < rig.layout.size * LANES; i++)
        in_frames[i % LANES] +=
            (double)frames[i / LANES].of[i % LANES] * collected[i / LANES].of[i % LANES];
    CHECK(energy > 0.01, "effects %d give no light", effects);
    for (int lane = 0; lane < LANES; lane++)
        CHECK(fabs(in_pixels[lane] - in_frames[lane]) < 1e-5 * sqrt(energy),
              "effects %d: %.9g is not %.9g", effects, in_pixels[lane], in_frames[lane]);
    rig_down(&rig);
}

/* On the axis: Beer's law over the radius, a lens's gain of n, and 4% reflected at n = 1.5. */
static void test_even_light(int effects, uint64_t *seed)
{
    struct rig rig;
    rig_up(&rig, effects, 72, seed);
    for (size_t i = 0; i < rig.layout.size * LANES; i++)
        rig.frames.at[i / LANES].of[i % LANES] = 1;
    light_shine(&rig.model, &rig.layout, rig.frames.at, NULL, &rig.space);
    size_t middle = tiling_index(&rig.model.projector.tiling, SIDE / 2, SIDE / 2);
    double expected =
        (effects & ATTENUATION ? exp(-1) : 1) * (effects & REFRACTION ? 1.5 * 0.96 : 1);
    CHECK_NEAR(rig.space.projection.pixels.at[middle].of[3], expected, 1e-3);
    rig_down(&rig);
}

int main(void)
{
    uint64_t seed = 5;
    for (int effects = 0; effects <= ALL_EFFECTS; effects++) {
        test_transpose(effects, random_int(&seed, 20, 60), &seed);
        if (!(effects & INSERT))
            test_even_light(effects, &seed);
    }
    test_transpose(TURNING, 360, &seed);
    return 0;
}
