#include "view/scene.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "mesh/vector.h"

enum {
    LIGHT_BITS = 8,
    FULL_LIGHT = (1 << LIGHT_BITS) - 1,
    NEARNESS_SHIFT = 12,
    NEARNESS_RANGE = 500000, /* leaves room within 19 bits for rounding at both ends */
    NEARNESS_MARGIN = 10000,
    LANES = 4,
    CHANNEL_BITS = 16
};

/* Triangles are a few samples wide, so testing four at once saves most of the branches. */
typedef float float_lanes __attribute__((vector_size(4 * LANES)));
typedef int32_t int_lanes __attribute__((vector_size(4 * LANES)));

struct corner {
    float x;
    float y;
    float nearness;
    float light;
};

bool scene_reset(struct scene *scene, const struct camera *camera, double scale, struct error *err)
{
    scene_free(scene);
    scene->camera = *camera;
    scene->scale = scale;
    scene->width = (int)(box_size(&camera->seen, 0) * scale) + 2 + LANES;
    scene->height = (int)(box_size(&camera->seen, 1) * scale) + 3;
    scene->samples = array_new((size_t)scene->width * scene->height, sizeof *scene->samples);
    return scene->samples || FAIL_MEMORY(err);
}

static float dot(const float a[3], const float b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* The main light is above the viewer's left shoulder, and a weak one is to the right. */
static void project(const struct scene *scene, const struct skin *skin, struct corner *corners)
{
    const struct camera *camera = &scene->camera;
    const double toward_light[3] = { -0.48, 0.64, 0.60 };
    const double toward_fill[3] = { 0.64, 0, 0.77 };
    float axes[3][3];
    float low[3];
    float main_light[3] = { 0 };
    float fill_light[3] = { 0 };
    for (int i = 0; i < 3; i++) {
        low[i] = (float)(camera->seen.low[i] - vector_dot(camera->axes[i], skin->origin));
        for (int axis = 0; axis < 3; axis++) {
            axes[i][axis] = (float)camera->axes[i][axis];
            fill_light[axis] += (float)(toward_fill[i] * camera->axes[i][axis]);
            main_light[axis] += (float)(toward_light[i] * camera->axes[i][axis]);
        }
    }
    float top = low[1] + (float)box_size(&camera->seen, 1);
    float scale = (float)scene->scale;
    float nearness_scale = (float)(NEARNESS_RANGE / box_diagonal(&camera->seen));
    for (size_t i = 0; i < skin->point_count; i++) {
        const float *point = skin->points[i].position;
        const float *normal = skin->points[i].normal;
        float lit = dot(normal, main_light);
        float filled = dot(normal, fill_light);
        float light = 0.20F + 0.72F * MAX(lit, 0) + 0.24F * MAX(filled, 0);
        corners[i] = (struct corner){
            .x = 1 + (dot(axes[0], point) - low[0]) * scale,
            .y = 1 + (top - dot(axes[1], point)) * scale,
            .nearness = (dot(axes[2], point) - low[2]) * nearness_scale + NEARNESS_MARGIN,
            .light = FULL_LIGHT * MIN(light, 1),
        };
    }
}

static struct corner difference(const struct corner *to, const struct corner *from)
{
    return (struct corner){ to->x - from->x, to->y - from->y, to->nearness - from->nearness,
                            to->light - from->light };
}

static void add_triangle(struct scene *scene, const struct corner *a, const struct corner *b,
                         const struct corner *c)
{
    /* Neighbours overlap by this share, so that rounding leaves no crack between them. */
    const float slack = 1e-3F;
    struct corner to_b = difference(b, a);
    struct corner to_c = difference(c, a);
    float area = to_b.y * to_c.x - to_b.x * to_c.y;
    if (!(area > 1e-6F))
        return;
    int left = (int)(MIN(MIN(a->x, b->x), c->x) + 1 - slack);
    int top = (int)(MIN(MIN(a->y, b->y), c->y) + 1 - slack);
    int right = (int)MAX(MAX(a->x, b->x), c->x);
    int bottom = (int)MAX(MAX(a->y, b->y), c->y);
    float inverse = 1 / area;
    int32_t colour = scene->colour_count << LIGHT_BITS;
    size_t width = (size_t)scene->width;
    for (int x = left; x <= right; x += LANES) {
        float_lanes across = ((float_lanes){ 0, 1, 2, 3 } + ((float)x - a->x)) * inverse;
        int32_t *samples = scene->samples + top * width + x;
        for (int y = top; y <= bottom; y++, samples += width) {
            float down = ((float)y - a->y) * inverse;
            float_lanes of_b = down * to_c.x - across * to_c.y;
            float_lanes of_c = across * to_b.y - down * to_b.x;
            float_lanes nearness = a->nearness + of_b * to_b.nearness + of_c * to_c.nearness;
            float_lanes light = a->light + of_b * to_b.light + of_c * to_c.light;
            int_lanes is_inside = (of_b > -slack) & (of_c > -slack) & (of_b + of_c < 1 + slack);
            int_lanes drawn = (__builtin_convertvector(nearness, int_lanes) & is_inside)
                                  << NEARNESS_SHIFT
                              | colour | __builtin_convertvector(light, int_lanes);
            int_lanes kept;
            memcpy(&kept, samples, sizeof kept);
            kept ^= (kept ^ drawn) & is_inside & (drawn > kept);
            memcpy(samples, &kept, sizeof kept);
        }
    }
}

bool scene_add(struct scene *scene, const struct skin *skin, struct colour colour,
               struct error *err)
{
    if (scene->colour_count == SCENE_MOST_COLOURS)
        return FAIL(err, "a 3D view can have only %d colours", SCENE_MOST_COLOURS);
    struct corner *corners = array_new(skin->point_count, sizeof *corners);
    if (!corners)
        return FAIL_MEMORY(err);
    project(scene, skin, corners);
    for (size_t i = 0; i < skin->quad_count; i++) {
        const uint32_t *points = skin->quads[i].points;
        add_triangle(scene, &corners[points[0]], &corners[points[1]], &corners[points[2]]);
        add_triangle(scene, &corners[points[0]], &corners[points[2]], &corners[points[3]]);
    }
    scene->colours[scene->colour_count++] = colour;
    free(corners);
    return true;
}

static int32_t sample_at(const struct scene *scene, int x, int y)
{
    if (x < 0 || y < 0 || x >= scene->width || y >= scene->height)
        return 0;
    return scene->samples[(size_t)y * scene->width + x];
}

/* From 0 to 1. Opposite neighbours are taken together, so that a slope does not shade itself. */
static double hollowness(const struct scene *scene, int x, int y, double reach)
{
    /* A spiral over half a disc. */
    static const double spokes[][2] = {
        { 0.10, 0.02 },  { -0.03, 0.16 }, { -0.21, 0.10 }, { 0.20, 0.22 },
        { -0.22, 0.31 }, { 0.45, 0.10 },  { 0.10, 0.53 },  { -0.58, 0.24 },
        { 0.53, 0.48 },  { -0.31, 0.75 }, { 0.90, 0.06 },  { 0.34, 0.94 },
    };
    size_t count = COUNT_OF(spokes);
    double deep = reach / scene->scale * NEARNESS_RANGE / box_diagonal(&scene->camera.seen);
    double here = sample_at(scene, x, y) >> NEARNESS_SHIFT;
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        int across = (int)(spokes[i][0] * reach);
        int down = (int)(spokes[i][1] * reach);
        double one = sample_at(scene, x + across, y + down) >> NEARNESS_SHIFT;
        double other = sample_at(scene, x - across, y - down) >> NEARNESS_SHIFT;
        double rise = (one + other - 2 * here) / (2 * deep);
        sum += CLAMP(rise, 0, 1);
    }
    return sum / (double)count;
}

void scene_shade_hollows(struct scene *scene)
{
    double reach = 0.02 * MAX(scene->width, scene->height);
    for (int y = 0; y < scene->height; y++) {
        for (int x = 0; x < scene->width; x++) {
            int32_t *sample = &scene->samples[(size_t)y * scene->width + x];
            if (*sample != 0)
                *sample -= (int32_t)((*sample & FULL_LIGHT) * 0.5 * hollowness(scene, x, y, reach));
        }
    }
}

bool scene_show_through(struct scene *scene, const struct scene *other, double depth,
                        struct error *err)
{
    if (scene->colour_count + 2 > SCENE_MOST_COLOURS)
        return FAIL(err, "a 3D view can have only %d colours", SCENE_MOST_COLOURS);
    int32_t bare = scene->colour_count++;
    int32_t hidden = scene->colour_count++;
    scene->colours[bare] = other->colours[0];
    scene->colours[hidden] = colour_mix(other->colours[0], scene->colours[0], 0.35);
    double slack = depth * NEARNESS_RANGE / box_diagonal(&scene->camera.seen);
    for (size_t i = 0; i < (size_t)scene->width * scene->height; i++) {
        int32_t front = scene->samples[i];
        int32_t shown = other->samples[i];
        if (shown == 0)
            continue;
        bool is_hidden = (front >> NEARNESS_SHIFT) - (shown >> NEARNESS_SHIFT) > slack;
        int32_t light = shown & FULL_LIGHT;
        if (is_hidden)
            light = (light + (front & FULL_LIGHT)) / 2;
        scene->samples[i] = (MAX(front, shown) >> NEARNESS_SHIFT << NEARNESS_SHIFT)
                            | (is_hidden ? hidden : bare) << LIGHT_BITS | light;
    }
    return true;
}

/* The channels lie apart in one word, so that one addition sums all three. */
static uint64_t spread_channels(struct colour colour, int light)
{
    uint64_t word = 0;
    for (int i = 0; i < 3; i++)
        word |= (uint64_t)(colour.rgb[i] * light / FULL_LIGHT) << (CHANNEL_BITS * i);
    return word;
}

/* The samples that `taps` even points in each pixel fall on. The scene's border is void. */
static int *place_taps(int pixels, int taps, double stride, double middle, int samples)
{
    int *places = array_new((size_t)pixels * taps, sizeof *places);
    for (int i = 0; places && i < pixels * taps; i++) {
        double place = middle + ((i + 0.5) / taps - pixels / 2.0) * stride;
        places[i] = (int)CLAMP(place + 0.5, 0, samples - 1);
    }
    return places;
}

static inline void paint_row(const struct scene *scene, const uint64_t *palette, const int *rows,
                             const int *columns, int taps, int width, uint8_t *restrict pixels)
{
    for (int x = 0; x < width; x++) {
        uint64_t sum = 0;
        for (int down = 0; down < taps; down++) {
            const int32_t *samples = scene->samples + (size_t)rows[down] * scene->width;
            for (int across = 0; across < taps; across++)
                sum += palette[samples[columns[x * taps + across]] & ((1 << NEARNESS_SHIFT) - 1)];
        }
        for (int i = 0; i < 3; i++)
            pixels[3 * x + i] = (uint8_t)((uint16_t)(sum >> (CHANNEL_BITS * i)) / (taps * taps));
    }
}

bool scene_paint(const struct scene *scene, struct frame frame, struct picture *picture,
                 struct error *err)
{
    uint64_t palette[1 << NEARNESS_SHIFT];
    for (int i = 0; i < scene->colour_count << LIGHT_BITS; i++)
        palette[i] = spread_channels(scene->colours[i >> LIGHT_BITS], i & FULL_LIGHT);
    palette[0] = spread_channels(COLOUR_GROUND, FULL_LIGHT);

    double across = box_size(&scene->camera.seen, 0) * scene->scale;
    double down = box_size(&scene->camera.seen, 1) * scene->scale;
    double stride = scene->scale / camera_scale(&scene->camera, frame);
    int taps = stride > 2.5 ? 4 : 2;
    int spare = (int)fmax((frame.width - across / stride) / 2 - 1, 0);
    int width = frame.width - 2 * spare;
    int *columns = place_taps(width, taps, stride, 1 + across / 2, scene->width);
    int *rows = place_taps(frame.height, taps, stride, 1 + down / 2, scene->height);
    bool ok = columns && rows;
    for (int y = 0; ok && y < frame.height; y++) {
        uint8_t *pixels = picture_at(picture, frame.left + spare, frame.top + y);
        /* A constant number of taps lets the compiler unroll them. */
        if (taps == 2)
            paint_row(scene, palette, rows + 2 * y, columns, 2, width, pixels);
        else
            paint_row(scene, palette, rows + 4 * y, columns, 4, width, pixels);
    }
    free(columns);
    free(rows);
    return ok || FAIL_MEMORY(err);
}

void scene_free(struct scene *scene)
{
    free(scene->samples);
    *scene = (struct scene){ 0 };
}
