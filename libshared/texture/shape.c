#include "texture/shape.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/csv.h"
#include "base/input.h"
#include "texture/segment.h"

/* As shares of the length. The paper draws its shapes but gives no proportions. */
#define HOOK_RADIUS 0.2
#define HALF_BASE 0.25
#define CROSS_HEIGHT 0.7
#define TOUCHING 0.02

enum {
    HOOK_STEPS = 8
};

const char *const texture_type_names[] = { "bar", "hook", "triangle", "tricross", NULL };

static void add_point(struct shape *shape, double x, double y, bool starts_stroke)
{
    shape->points[shape->count++] = (struct shape_point){ { x, y }, starts_stroke };
}

static void add_triangle(struct shape *shape, double height)
{
    add_point(shape, 0, -HALF_BASE, true);
    add_point(shape, height, 0, false);
    add_point(shape, 0, HALF_BASE, false);
}

void shape_make(enum texture_type type, struct shape *shape)
{
    shape->count = 0;
    if (type == TEXTURE_TRIANGLE) {
        add_triangle(shape, 1);
    } else if (type == TEXTURE_TRICROSS) {
        add_triangle(shape, CROSS_HEIGHT);
        add_point(shape, CROSS_HEIGHT, 0, true);
        add_point(shape, 1, 0, false);
        add_point(shape, CROSS_HEIGHT, -HALF_BASE, true);
        add_point(shape, CROSS_HEIGHT, HALF_BASE, false);
    } else if (type == TEXTURE_HOOK) {
        add_point(shape, 0, 0, true);
        for (int step = 0; step <= HOOK_STEPS; step++) {
            double turn = M_PI * step / HOOK_STEPS;
            add_point(shape, 1 - HOOK_RADIUS * (1 - sin(turn)), HOOK_RADIUS * (1 - cos(turn)),
                      false);
        }
    } else {
        add_point(shape, 0, 0, true);
        add_point(shape, 1, 0, false);
    }
}

enum {
    COLUMN_X,
    COLUMN_Y,
    COLUMN_PATH
};

static const struct csv_column columns[] = {
    { "x", false }, { "y", false }, { "path", true }, { 0 }
};

/* Strokes are cut at every foot, and what lies in the wall's face is left out. */
static bool add_segment(struct shape *shape, struct xy from, struct xy to, bool *is_drawing,
                        struct error *err)
{
    if (xy_is_within(from, to, 0) || (from.x == 0 && to.x == 0))
        return true;
    if (shape->count + (*is_drawing ? 1 : 2) > SHAPE_MOST_POINTS)
        return FAIL(err, "a shape may have no more than %d points", SHAPE_MOST_POINTS);
    if (!*is_drawing)
        add_point(shape, from.x, from.y, true);
    add_point(shape, to.x, to.y, false);
    *is_drawing = to.x > 0;
    return true;
}

static bool read_points(struct csv *csv, struct shape *shape, struct error *err)
{
    char name[64] = "";
    struct xy last = { NAN, NAN };
    bool is_drawing = false;
    bool is_end = false;
    int lone_line = 0; /* of a path's first point, until it has a second */
    bool ok;
    while ((ok = csv_next(csv, &is_end, err)) && !is_end) {
        struct xy point;
        if (!csv_number(csv, COLUMN_X, &point.x, err) || !csv_number(csv, COLUMN_Y, &point.y, err))
            return false;
        if (point.x < 0) {
            error_set(err, "x is below 0, which is inside the wall");
            return csv_blame(csv, err);
        }
        const char *path = csv_text(csv, COLUMN_PATH);
        if (isnan(last.x) || (*path && strncasecmp(path, name, sizeof name - 1) != 0)) {
            if (lone_line > 0)
                break;
            snprintf(name, sizeof name, "%s", path);
            is_drawing = false;
            lone_line = csv_line(csv);
        } else if (add_segment(shape, last, point, &is_drawing, err)) {
            lone_line = 0;
        } else {
            return csv_blame(csv, err);
        }
        last = point;
    }
    return ok && (lone_line == 0 || FAIL(err, "line %d: its path has only this point", lone_line));
}

static int stroke_end(const struct shape *shape, int first)
{
    int end = first + 1;
    while (end < shape->count && !shape->points[end].starts_stroke)
        end++;
    return end;
}

static bool touches_earlier(const struct shape *shape, int first, int end)
{
    const struct shape_point *points = shape->points;
    for (int i = first + 1; i < end; i++) {
        for (int k = 1; k < first; k++) {
            if (!points[k].starts_stroke
                && segments_squared_distance(points[i - 1].at, points[i].at, points[k - 1].at,
                                             points[k].at)
                       <= TOUCHING * TOUCHING)
                return true;
        }
    }
    return false;
}

static void reverse_points(struct shape *shape, int first, int end)
{
    for (int last = end - 1; first < last; first++, last--) {
        struct xy kept = shape->points[first].at;
        shape->points[first].at = shape->points[last].at;
        shape->points[last].at = kept;
    }
}

/* Orders and turns the strokes so that each is cured onto the wall or onto one before it. */
static bool anchor_strokes(struct shape *shape, struct error *err)
{
    struct shape loose = *shape;
    shape->count = 0;
    for (int first = 0; first < loose.count;) {
        int end = stroke_end(&loose, first);
        int start = shape->count;
        int stop = start + end - first;
        memcpy(shape->points + start, loose.points + first, (end - first) * sizeof *loose.points);
        if (!shape_has_foot_at(shape, start) && shape_has_foot_at(shape, stop - 1))
            reverse_points(shape, start, stop);
        if (!shape_has_foot_at(shape, start) && !touches_earlier(shape, start, stop)) {
            first = end;
            continue;
        }
        shape->count = stop;
        memmove(loose.points + first, loose.points + end,
                (loose.count - end) * sizeof *loose.points);
        loose.count -= end - first;
        first = 0;
    }
    return loose.count == 0
           || FAIL(err,
                   "a path would float; let it touch the wall, which is x = 0, or another path");
}

static bool normalise(struct shape *shape, struct error *err)
{
    if (shape->count == 0)
        return FAIL(err, "has no line that leaves the wall; give two points or more, along x");
    double reach = 0;
    for (int i = 0; i < shape->count; i++)
        reach = MAX(reach, shape->points[i].at.x);
    for (int i = 0; i < shape->count; i++) {
        struct xy *point = &shape->points[i].at;
        *point = (struct xy){ point->x / reach, point->y / reach };
        if (!(fabs(point->y) <= 100))
            return FAIL(err, "is over 100 times as wide as it is long; x is out from the wall");
    }
    return anchor_strokes(shape, err);
}

bool shape_load(const char *path, struct shape *shape, struct error *err)
{
    struct csv *csv = NULL;
    shape->count = 0;
    bool ok = csv_open(&csv, path, columns, err) && csv_check_same_unit(csv, 0, 1, err)
              && read_points(csv, shape, err) && normalise(shape, err);
    if (!ok)
        error_name_file(err, input_name(path));
    csv_free(csv);
    return ok;
}
