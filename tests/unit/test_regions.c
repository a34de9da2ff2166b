/* Regions and components of random masks, against spreading the least label voxel by voxel. */
#include <string.h>

#include "base/array.h"
#include "check.h"
#include "regions/components.h"

enum {
    SIDE = 12,
    NONE = SIDE * SIDE * SIDE
};

struct block {
    int size[3]; /* columns, rows, pages */
    struct region_rule rule;
    uint8_t pixels[SIDE][SIDE][SIDE];
    int labels[SIDE][SIDE][SIDE]; /* the index of the component's first voxel, or NONE */
};

static int label_at(const struct block *block, int x, int y, int z)
{
    bool is_inside = x >= 0 && y >= 0 && z >= 0 && x < SIDE && y < SIDE && z < SIDE;
    return is_inside ? block->labels[z][y][x] : NONE;
}

static bool spread(struct block *block)
{
    bool has_changed = false;
    for (int i = 0; i < NONE; i++) {
        int x = i % SIDE;
        int y = i / SIDE % SIDE;
        int z = i / SIDE / SIDE;
        int least = MIN(label_at(block, x, y, z - 1), label_at(block, x, y, z + 1));
        for (int near = 0; near < 9; near++) {
            if (near % 2 == 1 || block->rule.joins_diagonals)
                least = MIN(least, label_at(block, x + near % 3 - 1, y + near / 3 - 1, z));
        }
        if (block->labels[z][y][x] != NONE && least < block->labels[z][y][x]) {
            block->labels[z][y][x] = least;
            has_changed = true;
        }
    }
    return has_changed;
}

static void make_block(struct block *block, uint64_t *seed)
{
    int percent = random_int(seed, 0, 100);
    block->rule.takes_void = random_int(seed, 0, 1);
    block->rule.joins_diagonals = random_int(seed, 0, 1);
    for (int axis = 0; axis < 3; axis++)
        block->size[axis] = random_int(seed, 1, SIDE);
    for (int i = 0; i < NONE; i++) {
        int x = i % SIDE;
        int y = i / SIDE % SIDE;
        int z = i / SIDE / SIDE;
        bool is_solid = random_int(seed, 0, 99) < percent;
        bool is_inside = x < block->size[0] && y < block->size[1] && z < block->size[2];
        block->pixels[z][y][x] = is_solid ? SOLID : 0;
        block->labels[z][y][x] = is_inside && is_solid != block->rule.takes_void ? i : NONE;
    }
    while (spread(block))
        continue;
}

static void take_page(const struct block *block, int z, struct runs *mask)
{
    CHECK(runs_reset(mask, block->size[0], block->size[1]), "memory");
    for (int y = 0; y < block->size[1]; y++)
        CHECK(runs_add_pixels(mask, block->pixels[z][y]), "memory");
}

static void check_measures(const struct block *block, const struct component *found, int label)
{
    struct component expected = { .extent = { SIDE, SIDE, 0, 0 }, .first_page = SIDE };
    for (int i = 0; i < NONE; i++) {
        const int at[3] = { i % SIDE, i / SIDE % SIDE, i / SIDE / SIDE };
        if (label_at(block, at[0], at[1], at[2]) != label)
            continue;
        expected.voxels++;
        extent_unite(&expected.extent, &(struct extent){ at[0], at[1], at[0] + 1, at[1] + 1 });
        expected.first_page = MIN(expected.first_page, at[2]);
        expected.last_page = at[2];
        for (int axis = 0; axis < 3; axis++)
            expected.sums[axis] += at[axis];
    }
    CHECK(found->voxels == expected.voxels, "label %d", label);
    CHECK(memcmp(&found->extent, &expected.extent, sizeof expected.extent) == 0, "label %d", label);
    CHECK(found->first_page == expected.first_page && found->last_page == expected.last_page,
          "label %d", label);
    for (int axis = 0; axis < 3; axis++)
        CHECK_NEAR(found->sums[axis], expected.sums[axis], 0);
}

/* Chooses the components whose label is odd. */
static void check_components(const struct block *block, struct components *components)
{
    int previous = -1;
    for (size_t i = 0; i < components->count; i++) {
        struct component *found = &components->items[i];
        if (!components_is_whole(components, i))
            continue;
        int label = label_at(block, found->inside[0], found->inside[1], found->inside[2]);
        CHECK(label > previous && label != NONE, "label %d after %d", label, previous);
        check_measures(block, found, label);
        found->is_chosen = label % 2 == 1;
        previous = label;
    }
}

static void check_replay(const struct block *block, struct components *components, int z)
{
    struct runs mask = { 0 };
    struct runs selected = { 0 };
    take_page(block, z, &mask);
    CHECK(components_replay(components, z, &mask, &selected), "memory");
    for (int y = 0; y < block->size[1]; y++) {
        uint8_t pixels[SIDE];
        row_to_pixels(runs_row(&selected, y), block->size[0], pixels);
        for (int x = 0; x < block->size[0]; x++)
            CHECK(pixels[x] == block->labels[z][y][x] % 2 * SOLID, "at %d, %d, %d", x, y, z);
    }
    runs_free(&mask);
    runs_free(&selected);
}

int main(void)
{
    uint64_t seed = 3;
    for (int trial = 0; trial < 600; trial++) {
        struct block block;
        make_block(&block, &seed);
        struct components components = { .rule = block.rule };
        struct runs mask = { 0 };
        for (int z = 0; z < block.size[2]; z++) {
            take_page(&block, z, &mask);
            CHECK(components_add(&components, &mask), "memory");
        }
        check_components(&block, &components);
        for (int z = 0; z < block.size[2]; z++)
            check_replay(&block, &components, z);
        runs_free(&mask);
        components_free(&components);
    }
    return 0;
}
