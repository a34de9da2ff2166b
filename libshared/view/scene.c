#include "view/scene.h"

#include <stdlib.h>

#include "base/array.h"
#include "mesh/vector.h"

enum {
    LIGHT_BITS = 8,
    FULL_LIGHT = (1 << LIGHT_BITS) - 1,
    NEARNESS_SHIFT = 12,
    NEARNESS_RANGE = 1000000, /* leaves room within 20 bits for rounding at both ends */
    NEARNESS_MARGIN = 20000,
    /* Corners snap to this fraction of a sample, so that triangles meet without cracks. */
    SUBSAMPLE_BITS = 6
};

struct corner {
    int32_t x;
    int32_t y;
    float nearness;
    float light;
};

bool scene_reset(struct scene *scene, const struct camera *camera, double scale, struct error *err)
{
    scene_free(scene);
    scene->camera = *camera;
    scene->scale = scale;
    scene->width = (int)(box_size(&camera->seen, 0) * scale) + 2;
    scene->height = (int)(box_size(&camera->seen, 1) * scale) + 2;
    scene->samples = array_new((size_t)scene->width * scene->height, sizeof *scene->samples);
    return scene->samples || FAIL_MEMORY(err);
}

/* A main light above the viewer's left shoulder, and a weak one at the eye. */
static float light_on(const double normal[3])
{
    const double main_light[3] = { -0.48, 0.64, 0.60 };
    double length = vector_length(normal);
    double inverse = length > 0 ? 1 / length : 0;
    double lit = vector_dot(normal, main_light) * inverse;
    double facing = normal[2] * inverse;
    return (float)(FULL_LIGHT * (0.20 + 0.60 * MAX(lit, 0) + 0.26 * MAX(facing, 0)));
}

static void project(const struct scene *scene, const struct skin *skin, struct corner *corners)
{
    const struct camera *camera = &scene->camera;
    const struct box *seen = &camera->seen;
    double fine_scale = scene->scale * (1 << SUBSAMPLE_BITS);
    double nearness_scale = NEARNESS_RANGE / box_diagonal(seen);
    for (size_t i = 0; i < skin->point_count; i++) {
        double point[3];
        double normal[3];
        for (int axis = 0; axis < 3; axis++) {
            point[axis] = skin->origin[axis] + skin->points[i].position[axis];
            normal[axis] = skin->points[i].normal[axis];
        }
        double turned[3];
        for (int axis = 0; axis < 3; axis++)
            turned[axis] = vector_dot(camera->axes[axis], normal);
        double nearness = (vector_dot(camera->axes[2], point) - seen->low[2]) * nearness_scale;
        float light = light_on(turned);
        corners[i] = (struct corner){
            .x = (int32_t)((vector_dot(camera->axes[0], point) - seen->low[0]) * fine_scale),
            .y = (int32_t)((seen->high[1] - vector_dot(camera->axes[1], point)) * fine_scale),
            .nearness = (float)(nearness + NEARNESS_MARGIN),
            .light = MIN(light, FULL_LIGHT),
        };
    }
}

/* Twice the area of a, b and the point; positive if they turn anticlockwise in the picture. */
static int64_t turn_area(const struct corner *a, const struct corner *b, int64_t x, int64_t y)
{
    return (b->y - a->y) * (x - a->x) - (b->x - a->x) * (y - a->y);
}

static void add_triangle(struct scene *scene, const struct corner *a, const struct corner *b,
                         const struct corner *c)
{
    int64_t area = turn_area(a, b, c->x, c->y);
    if (area <= 0)
        return;
    const int64_t one = 1 << SUBSAMPLE_BITS;
    int64_t left = (MIN(MIN(a->x, b->x), c->x) + one - 1) >> SUBSAMPLE_BITS;
    int64_t top = (MIN(MIN(a->y, b->y), c->y) + one - 1) >> SUBSAMPLE_BITS;
    int64_t right = MAX(MAX(a->x, b->x), c->x) >> SUBSAMPLE_BITS;
    int64_t bottom = MAX(MAX(a->y, b->y), c->y) >> SUBSAMPLE_BITS;
    float inverse = 1 / (float)area;
    float nearness_b = (b->nearness - a->nearness) * inverse;
    float nearness_c = (c->nearness - a->nearness) * inverse;
    float light_b = (b->light - a->light) * inverse;
    float light_c = (c->light - a->light) * inverse;
    uint32_t colour = (uint32_t)scene->colour_count << LIGHT_BITS;
    for (int64_t y = top; y <= bottom; y++) {
        uint32_t *samples = scene->samples + y * scene->width;
        for (int64_t x = left; x <= right; x++) {
            int64_t of_b = turn_area(c, a, x * one, y * one);
            int64_t of_c = turn_area(a, b, x * one, y * one);
            if ((of_b | of_c | (area - of_b - of_c)) < 0)
                continue;
            float nearness = a->nearness + (float)of_b * nearness_b + (float)of_c * nearness_c;
            float light = a->light + (float)of_b * light_b + (float)of_c * light_c;
            uint32_t sample = (uint32_t)nearness << NEARNESS_SHIFT | colour | (uint32_t)light;
            samples[x] = MAX(samples[x], sample);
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

static uint32_t sample_at(const struct scene *scene, int x, int y)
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
            uint32_t *sample = &scene->samples[(size_t)y * scene->width + x];
            if (*sample != 0)
                *sample -=
                    (uint32_t)((*sample & FULL_LIGHT) * 0.5 * hollowness(scene, x, y, reach));
        }
    }
}

/* Averages `side` by `side` samples into a pixel that holds the ground. */
static void paint_pixel(const struct scene *scene, int left, int top, int side, uint8_t *pixel)
{
    uint32_t sums[3] = { 0 };
    uint32_t hits = 0;
    for (int y = top; y < top + side; y++) {
        for (int x = left; x < left + side; x++) {
            uint32_t sample = sample_at(scene, x, y);
            if (sample == 0)
                continue;
            const uint8_t *rgb = scene->colours[(sample >> LIGHT_BITS) % SCENE_MOST_COLOURS].rgb;
            for (int i = 0; i < 3; i++)
                sums[i] += rgb[i] * (sample & FULL_LIGHT);
            hits++;
        }
    }
    uint32_t count = (uint32_t)(side * side);
    for (int i = 0; i < 3 && hits > 0; i++)
        pixel[i] = (uint8_t)((sums[i] / FULL_LIGHT + pixel[i] * (count - hits)) / count);
}

void scene_paint(const struct scene *scene, struct frame frame, struct picture *picture)
{
    const struct box *seen = &scene->camera.seen;
    double stride = scene->scale / camera_scale(&scene->camera, frame);
    int side = (int)fmin(ceil(stride - 1e-6), 64);
    /* Truncation rounds down only above zero, so positions are reckoned `side` too high. */
    double lead = (stride + side) / 2 + 1;
    double left = (box_size(seen, 0) * scene->scale - frame.width * stride) / 2 + lead;
    double top = (box_size(seen, 1) * scene->scale - frame.height * stride) / 2 + lead;
    for (int y = 0; y < frame.height; y++) {
        int row = (int)(top + y * stride) - side;
        if (row <= -side || row >= scene->height)
            continue;
        uint8_t *pixels = picture_at(picture, frame.left, frame.top + y);
        for (int x = 0; x < frame.width; x++) {
            int column = (int)(left + x * stride) - side;
            if (column > -side && column < scene->width)
                paint_pixel(scene, column, row, side, pixels + 3 * x);
        }
    }
}

void scene_free(struct scene *scene)
{
    free(scene->samples);
    *scene = (struct scene){ 0 };
}
