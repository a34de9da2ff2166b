#include "hatch/outline.h"

#include <stdlib.h>

#include "base/hot.h"
#include "raster/combine.h"

#define TRACED UINT32_MAX

/* In pixels. */
#define CORNER_PARTING 0.02 /* keeps two corners that touch from being one point */
#define MOST_GREY_SHIFT 0.49
#define SMOOTHED_REACH 4.5
#define MOST_SMOOTHING 0.2

enum {
    MARGIN = 3, /* corners repeated at each end of a loop, so that no index has to wrap */
    CORNER_REACH = 2
};

static int value_at(const struct runs *image, struct xy point)
{
    struct row row = runs_row(image, (int)floor(point.y));
    int column = (int)floor(point.x);
    const uint32_t *low = row.begin;
    for (const uint32_t *high = row.end; low < high;) {
        const uint32_t *middle = low + (high - low) / 2;
        if (step_column(*middle) <= column)
            low = middle + 1;
        else
            high = middle;
    }
    return low == row.begin ? 0 : step_value(low[-1]);
}

/*
 * Where two solid pixels share only the corner at x, y, the rarer phase around it stays joined, as
 * in Selinger's "Potrace". So a slanted wall is one line, and a crack or a hinge gets no bridge.
 */
static bool parts_at(const struct runs *mask, int x, int y)
{
    int balance = 0;
    for (int row = y - CORNER_REACH; row < y + CORNER_REACH; row++) {
        for (int column = x - CORNER_REACH; column < x + CORNER_REACH; column++)
            balance += value_at(mask, (struct xy){ column, row }) > 0 ? 1 : -1;
    }
    return balance >= 0;
}

/* Even steps are left sides and lead down; odd ones lead up. This joins those of two rows. */
static void link_rows(const struct runs *mask, int y, struct crack *cracks)
{
    size_t above = mask->row_starts[MAX(y - 1, 0)];
    size_t middle = mask->row_starts[y];
    size_t below = middle;
    size_t end = mask->row_starts[MIN(y + 1, mask->height)];
    while (above < middle || below < end) {
        size_t pair[2];
        for (int i = 0; i < 2; i++) {
            /* In one column, left sides come first, which joins diagonal neighbours. */
            size_t upper =
                above < middle ? 2 * (size_t)step_column(mask->steps[above]) + above % 2 : SIZE_MAX;
            size_t lower =
                below < end ? 2 * (size_t)step_column(mask->steps[below]) + below % 2 : SIZE_MAX;
            bool takes_above = upper <= lower;
            if ((upper ^ lower) == 1 && parts_at(mask, (int)(upper / 2), y))
                takes_above = !takes_above;
            pair[i] = takes_above ? above : below;
            above += takes_above;
            below += !takes_above;
        }
        bool first_arrives = (pair[0] < middle) == (pair[0] % 2 == 0);
        cracks[pair[!first_arrives]].next = (uint32_t)pair[first_arrives];
    }
    for (size_t i = middle; i < end; i++)
        cracks[i].row = y;
}

/* The corners of one loop's staircase, from corners[MARGIN] on. Returns their number. */
static size_t follow_loop(struct tracer *tracer, const struct runs *mask, size_t start)
{
    struct corner *corners = tracer->corners + MARGIN;
    size_t count = 0;
    size_t at = start;
    do {
        size_t next = tracer->cracks[at].next;
        int y = tracer->cracks[at].row + (at % 2 == 0);
        corners[count] = (struct corner){ step_column(mask->steps[at]), y };
        corners[count + 1] = (struct corner){ step_column(mask->steps[next]), y };
        count += corners[count].x != corners[count + 1].x ? 2 : 0;
        tracer->cracks[at].next = TRACED;
        at = next;
    } while (at != start);
    for (size_t i = 0; i < MARGIN; i++) {
        tracer->corners[i] = corners[count - MARGIN + i];
        corners[count + i] = corners[i];
    }
    return count;
}

/* A side runs from its corner to the next. */
static inline int side_length(const struct corner *side)
{
    return abs(side[1].x - side[0].x) + abs(side[1].y - side[0].y);
}

static inline int sign(int value)
{
    return (value > 0) - (value < 0);
}

static inline struct xy side_direction(const struct corner *side)
{
    return (struct xy){ sign(side[1].x - side[0].x), sign(side[1].y - side[0].y) };
}

/* Whether the outline goes on the same way after this side as before it. */
static inline bool is_stair(const struct corner *side)
{
    int before = side[0].x - side[-1].x + side[0].y - side[-1].y;
    int after = side[2].x - side[1].x + side[2].y - side[1].y;
    return (before > 0) == (after > 0);
}

static inline struct xy corner_point(const struct corner *corner)
{
    return (struct xy){ corner->x, corner->y };
}

/* Where two sides longer than a pixel meet, the part itself has a corner. */
static struct xy sharp_corner(const struct corner *corner)
{
    struct xy before = side_direction(corner - 1);
    struct xy after = side_direction(corner);
    bool is_concave = xy_cross(before, after) > 0;
    return xy_step(corner_point(corner), xy_sub(after, before), is_concave ? CORNER_PARTING : 0);
}

/*
 * A slanted edge passes through the middle of each one-pixel riser. A tread adds points only where
 * it is too long to belong to that slope, or where the outline turns back.
 */
static void add_side(const struct corner *side, struct polylines *outline)
{
    int length = side_length(side);
    struct xy from = corner_point(side);
    if (length == 1) {
        polylines_add(outline, xy_mix(from, corner_point(side + 1), 0.5));
        return;
    }
    bool starts_sharp = side_length(side - 1) > 1;
    bool ends_sharp = side_length(side + 1) > 1;
    int before = is_stair(side - 1) ? side_length(side - 2) : 1;
    int after = is_stair(side + 1) ? side_length(side + 2) : 1;
    if (starts_sharp)
        polylines_add(outline, sharp_corner(side));
    if (!starts_sharp && !ends_sharp && is_stair(side) && length <= 2 * MIN(before, after) + 1)
        return;
    struct xy direction = side_direction(side);
    double lead = starts_sharp ? 0 : MIN(before, length / 2.0);
    double trail = ends_sharp ? 0 : MIN(after, length / 2.0);
    if (!starts_sharp)
        polylines_add(outline, xy_step(from, direction, lead));
    if (!ends_sharp && lead + trail < length)
        polylines_add(outline, xy_step(from, direction, length - trail));
}

/* The coverage of the two pixels at a crack adds up to how far the solid reaches across them. */
static void add_grey_side(const struct corner *side, const struct runs *image,
                          struct polylines *outline)
{
    struct xy direction = side_direction(side);
    struct xy inward = xy_inward(direction);
    for (int i = 0; i < side_length(side); i++) {
        struct xy middle = xy_step(corner_point(side), direction, i + 0.5);
        int sum = value_at(image, xy_step(middle, inward, 0.5))
                  + value_at(image, xy_step(middle, inward, -0.5));
        double shift = CLAMP(1 - (double)sum / SOLID, -MOST_GREY_SHIFT, MOST_GREY_SHIFT);

        /* Both sides of a wall one pixel wide see its coverage, and must share what it lacks. */
        if (shift > 0 && value_at(image, xy_step(middle, inward, 1.5)) <= SOLID / 2)
            shift /= 2;
        polylines_add(outline, xy_step(middle, inward, shift));
    }
}

/* Points at a corner of the lattice mark where the part has a corner or a flat ends. */
static inline bool is_sharp(struct xy point)
{
    return (((int)(2 * point.x + 0.5) | (int)(2 * point.y + 0.5)) & 1) == 0;
}

/* Moves each point half way to its neighbours' chord, which evens out the treads' lengths. */
static void smooth_loop(struct xy *points, size_t count, bool keeps_corners)
{
    struct xy first = points[0];
    struct xy before = points[count - 1];
    for (size_t i = 0; i < count; i++) {
        struct xy point = points[i];
        struct xy after = i + 1 < count ? points[i + 1] : first;
        struct xy chord = xy_sub(after, before);
        double squared = xy_dot(chord, chord);
        if (squared > 1 && squared < 4 * SMOOTHED_REACH * SMOOTHED_REACH
            && !(keeps_corners && is_sharp(point))) {
            double aside = xy_cross(chord, xy_sub(point, before)) / 2;
            if (aside * aside > MOST_SMOOTHING * MOST_SMOOTHING * squared)
                aside = copysign(MOST_SMOOTHING * sqrt(squared), aside);
            points[i] = xy_step(point, xy_inward(chord), aside / squared);
        }
        before = point;
    }
}

static void add_loop(const struct corner *corners, size_t count, const struct runs *grey,
                     struct xy pitch, struct polylines *outline)
{
    /* The first point stands in for the last until that is known. */
    polylines_start(outline, corner_point(corners));
    for (size_t i = 0; i < count; i++) {
        if (grey)
            add_grey_side(corners + i, grey, outline);
        else
            add_side(corners + i, outline);
    }
    if (outline->has_failed)
        return;
    const struct polyline *loop = &outline->items[outline->count - 1];
    struct xy *points = outline->points + loop->first;
    smooth_loop(points + 1, loop->count - 1, !grey);
    for (size_t i = 1; pitch.x != pitch.y && i < loop->count; i++)
        points[i] = (struct xy){ points[i].x * pitch.x, points[i].y * pitch.y };
    points[0] = points[loop->count - 1];
}

HOT_LOOP bool outline_trace(struct tracer *tracer, const struct runs *image, bool is_grey,
                            struct xy pitch, struct polylines *outline)
{
    polylines_clear(outline);
    if (is_grey && !runs_threshold(image, SOLID / 2, SOLID, &tracer->mask))
        return false;
    const struct runs *mask = is_grey ? &tracer->mask : image;
    size_t count = runs_step_count(mask);
    if (count >= TRACED || !ARRAY_RESERVE(tracer->cracks, tracer->crack_capacity, count)
        || !ARRAY_RESERVE(tracer->corners, tracer->corner_capacity, 2 * (count + MARGIN)))
        return false;
    for (int y = 0; y <= mask->height; y++)
        link_rows(mask, y, tracer->cracks);
    for (size_t i = 0; i < count; i++) {
        if (tracer->cracks[i].next != TRACED)
            add_loop(tracer->corners + MARGIN, follow_loop(tracer, mask, i), is_grey ? image : NULL,
                     pitch, outline);
    }
    return !outline->has_failed;
}

void tracer_free(struct tracer *tracer)
{
    runs_free(&tracer->mask);
    free(tracer->cracks);
    free(tracer->corners);
}
