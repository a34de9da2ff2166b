/* The edge tree and the offset against brute force, on the outlines of random pixels. */
#include "check.h"
#include "hatch/offset.h"
#include "hatch/outline.h"

enum {
    SIDE = 40
};

static double brute_distance(const struct edges *edges, struct xy point)
{
    double least = INFINITY;
    for (const struct edge *edge = edges->items; edge < edges->items + edges->count; edge++) {
        double share = xy_dot(xy_sub(point, edge->from), xy_sub(edge->to, edge->from))
                       / xy_squared_distance(edge->from, edge->to);
        struct xy nearest = xy_mix(edge->from, edge->to, CLAMP(share, 0, 1));
        least = fmin(least, sqrt(xy_squared_distance(point, nearest)));
    }
    return least;
}

static bool encloses(const struct edges *edges, struct xy point)
{
    bool is_inside = false;
    for (const struct edge *edge = edges->items; edge < edges->items + edges->count; edge++) {
        if ((edge->from.y > point.y) == (edge->to.y > point.y))
            continue;
        double share = (point.y - edge->from.y) / (edge->to.y - edge->from.y);
        is_inside ^= xy_mix(edge->from, edge->to, share).x > point.x;
    }
    return is_inside;
}

static void check_offset(struct edges *edges, double depth)
{
    struct remains remains = { 0 };
    struct polylines rim = { 0 };
    CHECK(remains_reserve(&remains, edges), "out of memory");
    offset_collect(edges, depth, &remains, &rim);
    for (size_t i = 0; i < rim.point_count; i++) {
        CHECK_NEAR(brute_distance(edges, rim.points[i]), depth, OFFSET_SAG + 1e-6);
        CHECK(encloses(edges, rim.points[i]), "point %zu is outside", i);
    }
    polylines_free(&rim);
    remains_free(&remains);
}

static void check_noise(uint64_t seed, int percent_solid)
{
    uint8_t pixels[SIDE][SIDE];
    struct runs mask = { 0 };
    CHECK(runs_reset(&mask, SIDE, SIDE), "out of memory");
    for (int y = 0; y < SIDE; y++) {
        for (int x = 0; x < SIDE; x++) {
            pixels[y][x] = random_int(&seed, 0, 99) < percent_solid ? SOLID : 0;
        }
        CHECK(runs_add_pixels(&mask, pixels[y]), "out of memory");
    }
    struct tracer tracer = { 0 };
    struct polylines outline = { 0 };
    struct edges edges = { 0 };
    CHECK(outline_trace(&tracer, &mask, false, (struct xy){ 1, 1 }, &outline), "out of memory");
    CHECK(edges_build(&edges, &outline), "out of memory");
    for (int y = 0; y < SIDE; y++) {
        for (int x = 0; x < SIDE; x++) {
            struct xy centre = { x + 0.5, y + 0.5001 };
            double distance = brute_distance(&edges, centre);

            /* Smoothing may take the outline just past a centre. */
            CHECK(encloses(&edges, centre) == (pixels[y][x] == SOLID) || distance < 0.2,
                  "at pixel %d, %d", x, y);
            CHECK(edges_come_within(&edges, centre, distance * 1.001), "at pixel %d, %d", x, y);
            CHECK(!edges_come_within(&edges, centre, distance * 0.999), "at pixel %d, %d", x, y);
        }
    }
    check_offset(&edges, 0.8);
    check_offset(&edges, 2.5);
    edges_free(&edges);
    polylines_free(&outline);
    tracer_free(&tracer);
    runs_free(&mask);
}

static struct xy wander(uint64_t *seed, struct xy from, int most)
{
    return (struct xy){ from.x + random_int(seed, -100 * most, 100 * most) / 100.0,
                        from.y + random_int(seed, -100 * most, 100 * most) / 100.0 };
}

/* Searches that follow each other closely and that jump, with a reach that only just touches. */
static void check_search(struct edges *edges, int count, double origin)
{
    uint64_t seed = (uint64_t)count + 1;
    struct polylines walk = { 0 };
    polylines_start(&walk, (struct xy){ origin, -origin });
    for (int i = 0; i < count; i++)
        polylines_add(&walk, wander(&seed, walk.points[i], 15));
    CHECK(edges_build(edges, &walk), "out of memory");
    struct xy from = walk.points[0];
    for (int i = 0; i < 300; i++) {
        from = wander(&seed, i % 20 ? from : walk.points[random_int(&seed, 0, count)], 9);
        struct xy to = wander(&seed, from, i % 3 * 20);
        double reach = edges->count > 0 ? brute_distance(edges, to) + i % 2 * 9 : 1;
        size_t found_count = edges_find(edges, from, to, reach, edges->found);
        size_t matched = 0;
        for (const struct edge *edge = edges->items; edge < edges->items + edges->count; edge++) {
            bool is_found = matched < found_count && edges->found[matched].edge == edge;
            double squared =
                MIN(edge_squared_distance(edge, from), edge_squared_distance(edge, to));
            CHECK(is_found || sqrt(squared) > reach + 1e-9, "search %d of %d edges", i, count);
            matched += is_found;
        }
        CHECK(matched == found_count, "search %d of %d edges is out of order", i, count);
    }
    polylines_free(&walk);
}

int main(void)
{
    struct edges edges = { 0 };
    const int counts[] = { 0, 1, 8, 9, 64, 65, 513, 5000, 7 };
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        check_search(&edges, counts[i], 0);
        check_search(&edges, counts[i], 3e6);
    }
    edges_free(&edges);

    const int percents[] = { 5, 30, 50, 70, 90, 98, 100 };
    for (uint32_t i = 0; i < COUNT_OF(percents); i++)
        check_noise(i + 1, percents[i]);
    return 0;
}
