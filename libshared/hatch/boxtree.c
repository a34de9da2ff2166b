#include "hatch/boxtree.h"

#include <float.h>
#include <stdlib.h>

#include "base/hot.h"

#define NOWHERE (-1e15F) /* the half size of an empty box */

/* A vicinity reaches this many mean segments further than its search, up to a limit in pixels. */
#define MARGIN_SEGMENTS 2
#define MOST_MARGIN 24

/* Single precision doubles the lanes. Searches reach further by all that it can lose. */
#define ROUNDING (8 * BOX_MOST_LEVELS * FLT_EPSILON)

enum {
    RESULT_LIST,
    VICINITY_LIST,
    FOCUS_LIST,
    LIST_COUNT
};

struct probe {
    float middle[2];
    float half[2];
    float normal[2]; /* zero for a point */
    float reach;
};

static size_t groups_for(size_t count)
{
    return MAX((count + BOX_LANES - 1) / BOX_LANES, 1);
}

bool box_tree_begin(struct box_tree *tree, size_t most_count)
{
    tree->count = 0;
    tree->largest = 0;
    tree->size_sum = 0;
    tree->vicinity = (struct vicinity){ 0 };
    return most_count < UINT32_MAX - BOX_LANES
           && ARRAY_RESERVE(tree->groups, tree->group_capacity,
                            most_count / (BOX_LANES - 1) + BOX_MOST_LEVELS)
           && ARRAY_RESERVE(tree->hits, tree->hit_capacity, LIST_COUNT * (most_count + BOX_LANES));
}

static inline void set_range(struct box_group *level, size_t index, int axis, double a, double b)
{
    level[index / BOX_LANES].middle[axis][index % BOX_LANES] = (float)((a + b) / 2);
    level[index / BOX_LANES].half[axis][index % BOX_LANES] = (float)(fabs(a - b) / 2);
}

void box_tree_add(struct box_tree *tree, struct xy from, struct xy to)
{
    set_range(tree->groups, tree->count, 0, from.x, to.x);
    set_range(tree->groups, tree->count, 1, from.y, to.y);
    tree->largest = MAX(tree->largest, MAX(fabs(from.x) + fabs(from.y), fabs(to.x) + fabs(to.y)));
    tree->size_sum += fabs(to.x - from.x) + fabs(to.y - from.y);
    tree->count++;
}

static void pad_level(struct box_group *level, size_t count)
{
    for (size_t i = count; i < groups_for(count) * BOX_LANES; i++) {
        for (int axis = 0; axis < 2; axis++) {
            level[i / BOX_LANES].middle[axis][i % BOX_LANES] = 0;
            level[i / BOX_LANES].half[axis][i % BOX_LANES] = NOWHERE;
        }
    }
}

static void enclose_group(const struct box_group *group, struct box_group *above, size_t index)
{
    for (int axis = 0; axis < 2; axis++) {
        float low = INFINITY;
        float high = -INFINITY;
        for (int lane = 0; lane < BOX_LANES; lane++) {
            low = MIN(low, group->middle[axis][lane] - group->half[axis][lane]);
            high = MAX(high, group->middle[axis][lane] + group->half[axis][lane]);
        }
        set_range(above, index, axis, low, high);
    }
}

void box_tree_finish(struct box_tree *tree)
{
    struct box_group *level = tree->groups;
    tree->level_count = 0;
    for (size_t count = tree->count;; level += count) {
        tree->level_starts[tree->level_count++] = (size_t)(level - tree->groups);
        pad_level(level, count);
        count = groups_for(count);
        if (count == 1)
            return;
        for (size_t i = 0; i < count; i++)
            enclose_group(&level[i], level + count, i);
    }
}

/* A bit for each box that the probe may reach. */
static inline unsigned test_group(const struct probe *probe, const struct box_group *group)
{
    static const int bits[BOX_LANES] = { 1, 2, 4, 8, 16, 32, 64, 128 };
    int reached = 0;
#pragma omp simd reduction(| : reached)
    for (int lane = 0; lane < BOX_LANES; lane++) {
        float dx = group->middle[0][lane] - probe->middle[0];
        float dy = group->middle[1][lane] - probe->middle[1];
        float x = fabsf(dx) - group->half[0][lane] - probe->half[0];
        float y = fabsf(dy) - group->half[1][lane] - probe->half[1];
        float aside = fabsf(dx * probe->normal[0] + dy * probe->normal[1])
                      - fabsf(probe->normal[0]) * group->half[0][lane]
                      - fabsf(probe->normal[1]) * group->half[1][lane];

        /* Twice the gap, or 0 where there is none, with no branch. */
        x += fabsf(x);
        y += fabsf(y);
        int is_near = (x * x + y * y <= 4 * probe->reach * probe->reach) & (aside <= probe->reach);
        reached |= -is_near & bits[lane];
    }
    return (unsigned)reached;
}

/* Adds `first` to the places of up to four bits. It always writes four, which saves a branch. */
static inline size_t list_bits(unsigned bits, uint32_t first, uint32_t *hits)
{
    static const uint32_t places[16][4] = {
        { 0 }, { 0 },    { 1 },    { 0, 1 },    { 2 },    { 0, 2 },    { 1, 2 },    { 0, 1, 2 },
        { 3 }, { 0, 3 }, { 1, 3 }, { 0, 1, 3 }, { 2, 3 }, { 0, 2, 3 }, { 1, 2, 3 }, { 0, 1, 2, 3 },
    };
#pragma omp simd
    for (int i = 0; i < 4; i++)
        hits[i] = first + places[bits][i];
    return (size_t)__builtin_popcount(bits);
}

/* Lists the boxes of some groups that the probe may reach, and returns their number. */
static inline size_t test_groups(struct probe probe, const struct box_group *level,
                                 const uint32_t *groups, size_t group_count, uint32_t *hits)
{
    size_t count = 0;
    for (size_t i = 0; i < group_count; i++) {
        uint32_t first = groups[i] * BOX_LANES;
        unsigned bits = test_group(&probe, &level[groups[i]]);
        count += list_bits(bits % 16, first, hits + count);
        count += list_bits(bits / 16, first + 4, hits + count);
    }
    return count;
}

static inline struct probe probe_along(const struct box_tree *tree, struct xy from, struct xy to,
                                       struct xy normal, double reach)
{
    struct xy middle = xy_mix(from, to, 0.5);
    struct xy size = { fabs(to.x - from.x), fabs(to.y - from.y) };
    return (struct probe){
        .middle = { (float)middle.x, (float)middle.y },
        .half = { (float)(size.x / 2), (float)(size.y / 2) },
        .normal = { (float)normal.x, (float)normal.y },
        .reach = (float)(reach + ROUNDING * (tree->largest + reach + size.x + size.y)),
    };
}

static inline struct probe probe_for(const struct box_tree *tree, struct xy from, struct xy to,
                                     double reach)
{
    struct xy step = xy_sub(to, from);
    double squared = xy_dot(step, step);
    double scale = squared > 1e-14 ? 1 / sqrt(squared) : 0;
    return probe_along(tree, from, to, (struct xy){ step.y * scale, -step.x * scale }, reach);
}

static uint32_t *list_at(const struct box_tree *tree, size_t index)
{
    return tree->hits + index * (tree->count + BOX_LANES);
}

/* Lists the groups of level 0, a level at a time, so that no test waits for the one before it. */
static inline size_t descend(const struct box_tree *tree, struct probe probe, uint32_t *result)
{
    uint32_t *const lists[] = { list_at(tree, RESULT_LIST), result };
    size_t count = 1;
    lists[tree->level_count % 2][0] = 0;
    for (int level = tree->level_count - 1; level > 0; level--)
        count = test_groups(probe, tree->groups + tree->level_starts[level], lists[(level + 1) % 2],
                            count, lists[level % 2]);
    return count;
}

HOT_LOOP void box_tree_focus(struct box_tree *tree, struct xy from, struct xy to, double reach)
{
    tree->focus_count = descend(tree, probe_for(tree, from, to, reach), list_at(tree, FOCUS_LIST));
}

HOT_LOOP size_t box_tree_find_focused(struct box_tree *tree, struct xy from, struct xy to,
                                      struct xy normal, double reach, const uint32_t **indices)
{
    *indices = list_at(tree, RESULT_LIST);
    return test_groups(probe_along(tree, from, to, normal, reach), tree->groups,
                       list_at(tree, FOCUS_LIST), tree->focus_count, list_at(tree, RESULT_LIST));
}

static void find_vicinity(struct box_tree *tree, struct xy from, struct xy to, double reach)
{
    reach += MIN(MARGIN_SEGMENTS * tree->size_sum / (double)MAX(tree->count, 1), MOST_MARGIN);
    size_t count = descend(tree, probe_for(tree, from, to, reach), list_at(tree, VICINITY_LIST));
    tree->vicinity = (struct vicinity){ from, to, reach, count };
}

static inline bool is_in_vicinity(const struct vicinity *vicinity, struct xy point, double reach)
{
    double room = vicinity->reach - reach;
    return room > 0
           && (xy_is_within(point, vicinity->from, room)
               || xy_is_within(point, vicinity->to, room));
}

HOT_LOOP size_t box_tree_find(struct box_tree *tree, struct xy from, struct xy to, double reach,
                              const uint32_t **indices)
{
    const struct vicinity *vicinity = &tree->vicinity;
    if (!is_in_vicinity(vicinity, from, reach) || !is_in_vicinity(vicinity, to, reach))
        find_vicinity(tree, from, to, reach);
    uint32_t *hits = list_at(tree, RESULT_LIST);
    *indices = hits;
    return test_groups(probe_for(tree, from, to, reach), tree->groups, list_at(tree, VICINITY_LIST),
                       vicinity->count, hits);
}

void box_tree_free(struct box_tree *tree)
{
    free(tree->groups);
    free(tree->hits);
}
