#include "solid/bridge.h"

#include <stdlib.h>

#include "base/array.h"
#include "mesh/vector.h"

#define LARGEST_SHARE_OF_CAPS 0.5

/* By how much a strip may follow a rim's triangles worse than a cap does, as a cosine. */
#define FIT_ALLOWANCE 0.35

enum {
    MOST_LOOPS = 2048 /* the largest ones; comparing them takes quadratic time */
};

/* Goes forward round one rim and backward round the other, always by the shorter rung. */
struct walk {
    const struct mesh *mesh;
    const struct loop *loops[2];
    size_t at[2];
    size_t left[2];
};

/* A triangle of the strip, and the rim's edge that it lies on. */
struct step {
    uint32_t corners[3];
    int side;
    const double *rim_normal;
};

static const double *place_of(const struct mesh *mesh, const struct loop *loop, size_t point)
{
    return mesh->vertices[loop->points[point].vertex];
}

static struct walk start_walk(const struct mesh *mesh, const struct loop *a, const struct loop *b)
{
    struct walk walk = { mesh, { a, b }, { 0, 0 }, { a->count, b->count } };
    const double *start = place_of(mesh, a, 0);
    for (size_t i = 1; i < b->count; i++) {
        if (vector_distance(start, place_of(mesh, b, i))
            < vector_distance(start, place_of(mesh, b, walk.at[1])))
            walk.at[1] = i;
    }
    return walk;
}

static bool take_step(struct walk *walk, struct step *step)
{
    if (walk->left[0] + walk->left[1] == 0)
        return false;
    const struct loop *a = walk->loops[0];
    const struct loop *b = walk->loops[1];
    size_t next[2] = { (walk->at[0] + 1) % a->count, (walk->at[1] + b->count - 1) % b->count };
    const struct rim_point *from[2] = { &a->points[walk->at[0]], &b->points[walk->at[1]] };
    const struct rim_point *to[2] = { &a->points[next[0]], &b->points[next[1]] };
    double(*vertices)[3] = walk->mesh->vertices;
    bool a_is_shorter = vector_distance(vertices[to[0]->vertex], vertices[from[1]->vertex])
                        <= vector_distance(vertices[to[1]->vertex], vertices[from[0]->vertex]);
    int side = walk->left[0] == 0 || (walk->left[1] > 0 && !a_is_shorter);
    *step = (struct step){
        .corners = { to[side]->vertex, from[0]->vertex, from[1]->vertex },
        .side = side,
        .rim_normal = side == 0 ? from[0]->normal : to[1]->normal,
    };
    walk->at[side] = next[side];
    walk->left[side]--;
    return true;
}

/* Infinite if caps fit better, as they do where a plate has a hole in each of its two faces. */
static double strip_area(const struct mesh *mesh, const struct loop *a, const struct loop *b)
{
    double areas[2] = { 0, 0 };
    double leads[2] = { 0, 0 };
    struct walk walk = start_walk(mesh, a, b);
    for (struct step step; take_step(&walk, &step);) {
        double normal[3];
        vector_of_area(mesh->vertices[step.corners[0]], mesh->vertices[step.corners[1]],
                       mesh->vertices[step.corners[2]], normal);
        double area = vector_normalise(normal) / 2;
        double cap_fit = vector_dot(walk.loops[step.side]->cap_normal, step.rim_normal);
        areas[step.side] += area;
        leads[step.side] += area * (vector_dot(normal, step.rim_normal) - cap_fit + FIT_ALLOWANCE);
    }
    return leads[0] >= 0 && leads[1] >= 0 ? areas[0] + areas[1] : INFINITY;
}

static void measure_loop(const struct mesh *mesh, struct loop *loop)
{
    struct box bounds = box_empty();
    for (size_t i = 0; i < loop->count; i++) {
        double area[3];
        vector_of_area(place_of(mesh, loop, 0), place_of(mesh, loop, (i + 1) % loop->count),
                       place_of(mesh, loop, i), area);
        for (int axis = 0; axis < 3; axis++)
            loop->cap_normal[axis] += area[axis];
        box_include(&bounds, place_of(mesh, loop, i));
    }
    loop->cap_area = vector_normalise(loop->cap_normal) / 2;
    for (int axis = 0; axis < 3; axis++)
        loop->middle[axis] = box_middle(&bounds, axis);
}

static int larger_first(const void *left, const void *right)
{
    const struct loop *a = *(struct loop *const *)left;
    const struct loop *b = *(struct loop *const *)right;
    if (a->cap_area != b->cap_area)
        return a->cap_area > b->cap_area ? -1 : 1;
    return a < b ? -1 : 1;
}

static void choose_partner(const struct mesh *mesh, struct loop *loop, struct loop *const *smaller,
                           size_t count)
{
    double least = INFINITY;
    for (size_t i = 0; i < count && smaller[i]->cap_area > loop->cap_area / 3; i++) {
        struct loop *other = smaller[i];
        if (other->partner || vector_dot(loop->cap_normal, other->cap_normal) > -0.8
            || vector_distance(loop->middle, other->middle) > sqrt(loop->cap_area) / 2)
            continue;
        double area = strip_area(mesh, loop, other);
        if (area < MIN(least, LARGEST_SHARE_OF_CAPS * (loop->cap_area + other->cap_area))) {
            least = area;
            loop->partner = other;
        }
    }
    if (loop->partner)
        loop->partner->partner = loop;
}

bool bridges_choose(const struct mesh *mesh, struct loop *loops, size_t count, struct error *err)
{
    struct loop **sorted = array_new(count, sizeof(struct loop *));
    if (!sorted)
        return FAIL_MEMORY(err);
    for (size_t i = 0; i < count; i++) {
        measure_loop(mesh, &loops[i]);
        sorted[i] = &loops[i];
    }
    qsort(sorted, count, sizeof(struct loop *), larger_first);
    count = MIN(count, MOST_LOOPS);
    for (size_t i = 0; i < count; i++) {
        if (!sorted[i]->partner)
            choose_partner(mesh, sorted[i], sorted + i + 1, count - i - 1);
    }
    free(sorted);
    return true;
}

bool bridge_add(struct mesh *mesh, const struct loop *loop, struct error *err)
{
    struct walk walk = start_walk(mesh, loop, loop->partner);
    for (struct step step; take_step(&walk, &step);) {
        if (!mesh_add_triangle(mesh, step.corners[0], step.corners[1], step.corners[2], err))
            return false;
    }
    return true;
}
