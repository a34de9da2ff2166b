/* Thumbnails, and the surfaces that they are drawn from. */
#include "check.h"
#include "view/preview.h"
#include "view/skin.h"

enum {
    SIDE = 1000, /* voxels of 1 mm */
    PICTURE_SIDE = 300
};

static const struct box whole = { { 0, 0, 0 }, { SIDE, SIDE, SIDE } };

/* Only the first box that holds a row is drawn in it. */
static void slice_boxes(const struct box *boxes, int count, int index, struct page *page)
{
    const struct layer layer = {
        KIND_MASK, UNIT_MM, { 0, SIDE, 1, 1, SIDE, SIDE }, index + 0.5, 1
    };
    struct error err;
    CHECK_OK(page_reset(page, &layer, &err), err);
    for (int row = 0; row < SIDE; row++) {
        double y = grid_y(&layer.grid, row);
        uint32_t *out = runs_begin_row(&page->runs, 2);
        CHECK(out, "out of memory");
        for (const struct box *box = boxes; box < boxes + count; box++) {
            if (y < box->low[1] || y > box->high[1] || layer.z < box->low[2]
                || layer.z > box->high[2])
                continue;
            *out++ = step_at((int)box->low[0], SOLID);
            *out++ = step_at((int)box->high[0], 0);
            break;
        }
        runs_end_row(&page->runs, out);
    }
}

static struct picture thumbnail(const struct box *boxes, int count)
{
    struct error err;
    struct preview *preview;
    struct page page = { 0 };
    struct picture picture = { 0 };
    CHECK_OK(preview_create(&preview, &whole, &err), err);
    for (int index = 0; index < SIDE; index++) {
        slice_boxes(boxes, count, index, &page);
        preview_add(preview, &page);
    }
    CHECK_OK(preview_draw(preview, 40, 90, &picture, &err), err);
    CHECK_OK(preview_draw(preview, PICTURE_SIDE, PICTURE_SIDE, &picture, &err), err);
    preview_free(preview);
    page_free(&page);
    return picture;
}

static int count_solid(const struct picture *picture, int left, int right)
{
    int count = 0;
    for (int y = 0; y < picture->height; y++) {
        for (int x = left; x < right; x++)
            count += picture_at(picture, x, y)[0] > picture_at(picture, x, y)[2];
    }
    return count;
}

/* A square seen from azimuth 30 and elevation 25, fitted to nine tenths of the picture. */
static void test_one_voxel_walls_show_whole(void)
{
    const double turn = M_PI / 6;
    const double tilt = 25 * M_PI / 180;
    const double across[3] = { cos(turn), sin(turn), 0 };
    const double up[3] = { sin(turn) * sin(tilt), cos(turn) * sin(tilt), cos(tilt) };
    const double facing[3] = { sin(turn) * cos(tilt), cos(turn) * cos(tilt), sin(tilt) };
    for (int trial = 0; trial < 18; trial++) {
        int axis = trial % 3;
        struct box wall = whole;
        wall.low[axis] = 500 + 5 * trial;
        wall.high[axis] = wall.low[axis] + 1;
        double span = fmax(across[0] + across[1] - across[axis], up[0] + up[1] + up[2] - up[axis]);
        double expected = facing[axis] * pow(0.9 * PICTURE_SIDE / span, 2);
        struct picture picture = thumbnail(&wall, 1);
        CHECK_NEAR(count_solid(&picture, 0, PICTURE_SIDE), expected, 0.12 * expected);
        picture_free(&picture);
    }
}

/* A post at the origin, and a larger one far along x or y: either is to the right of the first. */
static void test_not_mirrored(void)
{
    const struct box posts[2][2] = {
        { { { 0, 0, 0 }, { 50, 50, 200 } }, { { 900, 50, 0 }, { 1000, 150, 400 } } },
        { { { 0, 0, 0 }, { 50, 50, 200 } }, { { 0, 900, 0 }, { 100, 1000, 400 } } },
    };
    for (int i = 0; i < 2; i++) {
        struct picture picture = thumbnail(posts[i], 2);
        int left = count_solid(&picture, 0, PICTURE_SIDE / 2);
        int right = count_solid(&picture, PICTURE_SIDE / 2, PICTURE_SIDE);
        CHECK_NEAR((double)right / left, 4, 0.5);
        picture_free(&picture);
    }
}

static void test_nothing_draws_bare_ground(void)
{
    struct picture picture = thumbnail(&whole, 0);
    CHECK(count_solid(&picture, 0, PICTURE_SIDE) == 0, "an empty stack shows something");
    picture_free(&picture);
}

static void test_faces_stay_in_place_when_coarsened(void)
{
    const struct box part = { { 103, 211, 57 }, { 871, 640, 933 } };
    for (size_t most_points = 2000; most_points < 100000; most_points *= 4) {
        const struct volume_detail detail = { 2000000, 100, most_points, SIDE };
        struct error err;
        struct volume volume;
        struct page page = { 0 };
        struct skin skin = { 0 };
        CHECK_OK(volume_init(&volume, &whole, &detail, &err), err);
        for (int index = 0; index < SIDE; index++) {
            slice_boxes(&part, 1, index, &page);
            volume_add(&volume, &page.layer, &page.runs);
        }
        CHECK_OK(volume_finish(&volume, &err) && skin_build(&skin, &volume, &err), err);
        CHECK(skin.point_count <= most_points, "%zu points", skin.point_count);
        for (int axis = 0; axis < 3; axis++) {
            double low = INFINITY;
            double high = -INFINITY;
            for (size_t i = 0; i < skin.point_count; i++) {
                low = fmin(low, skin.origin[axis] + skin.points[i].position[axis]);
                high = fmax(high, skin.origin[axis] + skin.points[i].position[axis]);
            }
            CHECK_NEAR(low, part.low[axis], 0.5);
            CHECK_NEAR(high, part.high[axis], 0.5);
        }
        skin_free(&skin);
        volume_free(&volume);
        page_free(&page);
    }
}

int main(void)
{
    test_one_voxel_walls_show_whole();
    test_not_mirrored();
    test_nothing_draws_bare_ground();
    test_faces_stay_in_place_when_coarsened();
    return 0;
}
