#include "expose/stroke.h"

#include "base/array.h"
#include "base/hot.h"

/* Here x and y are lengths from the centre of the first pixel, along columns and rows. */
struct canvas {
    struct bitmap *bitmap;
    double columns_per_length;
    double dy;
    bool removes;
};

struct interval {
    double low;
    double high;
};

struct box stroke_box(const struct stroke *stroke)
{
    struct box box;
    for (int axis = 0; axis < 3; axis++) {
        double reach = axis < 2 ? stroke->voxel.radius : stroke->voxel.half_height;
        box.low[axis] = MIN(stroke->from[axis], stroke->to[axis]) - reach;
        box.high[axis] = MAX(stroke->from[axis], stroke->to[axis]) + reach;
    }
    return box;
}

static void erase(struct bitmap *bitmap, int row, int left, int right)
{
    uint64_t *words = bitmap->words + (size_t)row * bitmap->words_per_row;
    left = MAX(left, 0);
    right = MIN(right, bitmap->window.right);
    while (left < right) {
        int count = MIN(64 - left % 64, right - left);
        words[left / 64] &= ~(~(uint64_t)0 >> (64 - count) << left % 64);
        left += count;
    }
}

static inline void paint_row(const struct canvas *canvas, int row, double low, double high)
{
    int left = (int)ceil(low * canvas->columns_per_length);
    int right = (int)floor(high * canvas->columns_per_length) + 1;
    if (canvas->removes)
        erase(canvas->bitmap, row, left, right);
    else
        bitmap_paint(canvas->bitmap, row, left, right);
}

static int first_row(const struct canvas *canvas, double y)
{
    return MAX((int)ceil(y / canvas->dy), 0);
}

static int last_row(const struct canvas *canvas, double y)
{
    return MIN((int)floor(y / canvas->dy), canvas->bitmap->window.bottom - 1);
}

static inline double half_chord(double radius, double offset)
{
    double square = radius * radius - offset * offset;
    return sqrt(MAX(square, 0));
}

/* A disc swept from a down to b. Each side is an arc round a, a straight edge and an arc round b.
 */
HOT_LOOP static void paint_capsule(const struct canvas *canvas, const double *a, const double *b,
                                   double radius)
{
    double run = b[0] - a[0];
    double drop = b[1] - a[1];
    double length = sqrt(run * run + drop * drop);
    double side_x = length > 0 ? radius * drop / length : 0;
    double side_y = length > 0 ? -radius * run / length : 0;
    double slope = drop > 0 ? run / drop : 0;
    int last = last_row(canvas, b[1] + radius);
    for (int row = first_row(canvas, a[1] - radius); row <= last; row++) {
        double y = row * canvas->dy - a[1];
        double low = a[0] - side_x + (y + side_y) * slope;
        double high = a[0] + side_x + (y - side_y) * slope;
        if (y <= -side_y)
            low = a[0] - half_chord(radius, y);
        else if (y >= drop - side_y)
            low = b[0] - half_chord(radius, y - drop);
        if (y <= side_y)
            high = a[0] + half_chord(radius, y);
        else if (y >= drop + side_y)
            high = b[0] + half_chord(radius, y - drop);
        paint_row(canvas, row, low, high);
    }
}

static void add_ball(struct interval *chord, const double centre[3], double radius, double y)
{
    double square = radius * radius - (y - centre[1]) * (y - centre[1]) - centre[2] * centre[2];
    if (square < 0)
        return;
    chord->low = fmin(chord->low, centre[0] - sqrt(square));
    chord->high = fmax(chord->high, centre[0] + sqrt(square));
}

/* Where the row at y, in the plane z = 0, passes through the rod between the two balls. */
static void add_rod(struct interval *chord, const double a[3], const double direction[3],
                    double length, double radius, double y)
{
    double along = (y - a[1]) * direction[1] - a[2] * direction[2];
    double across = (y - a[1]) * direction[2] + a[2] * direction[1];
    double tilt = direction[1] * direction[1] + direction[2] * direction[2];
    double discriminant = radius * radius * tilt - across * across;
    if (discriminant < 0)
        return;
    double low = (direction[0] * along - sqrt(discriminant)) / tilt;
    double high = (direction[0] * along + sqrt(discriminant)) / tilt;
    if (direction[0] != 0) {
        double start = -along / direction[0];
        double end = (length - along) / direction[0];
        low = fmax(low, fmin(start, end));
        high = fmin(high, fmax(start, end));
    } else if (along < 0 || along > length) {
        return;
    }
    if (low > high)
        return;
    chord->low = fmin(chord->low, a[0] + low);
    chord->high = fmax(chord->high, a[0] + high);
}

/* The section at z = 0 of a ball swept along a slanted line. It is convex, so a row has one span.
 */
static void paint_swept_ball(const struct canvas *canvas, const double a[3], const double b[3],
                             double radius)
{
    double length = hypot(hypot(b[0] - a[0], b[1] - a[1]), b[2] - a[2]);
    double direction[3];
    for (int axis = 0; axis < 3; axis++)
        direction[axis] = (b[axis] - a[axis]) / length;
    int last = last_row(canvas, b[1] + radius);
    for (int row = first_row(canvas, a[1] - radius); row <= last; row++) {
        struct interval chord = { INFINITY, -INFINITY };
        double y = row * canvas->dy;
        add_ball(&chord, a, radius, y);
        add_ball(&chord, b, radius, y);
        add_rod(&chord, a, direction, length, radius, y);
        if (chord.low <= chord.high)
            paint_row(canvas, row, chord.low, chord.high);
    }
}

/* Cuts a slanted line to the part whose z lies between two heights. False if there is none. */
static bool clip_heights(double a[3], double b[3], double lowest, double highest)
{
    double at_lowest = (lowest - a[2]) / (b[2] - a[2]);
    double at_highest = (highest - a[2]) / (b[2] - a[2]);
    double start = fmax(fmin(at_lowest, at_highest), 0);
    double end = fmin(fmax(at_lowest, at_highest), 1);
    for (int axis = 0; axis < 3; axis++) {
        double change = b[axis] - a[axis];
        b[axis] = a[axis] + end * change;
        a[axis] += start * change;
    }
    return start < end;
}

void stroke_paint(const struct stroke *stroke, const struct layer *layer, struct bitmap *bitmap)
{
    const struct grid *grid = &layer->grid;
    const struct voxel *voxel = &stroke->voxel;
    const struct canvas canvas = { bitmap, 1 / grid->dx, grid->dy, voxel->removes };
    const double *back = stroke->from[1] >= stroke->to[1] ? stroke->from : stroke->to;
    const double *front = back == stroke->from ? stroke->to : stroke->from;
    double left = grid_x(grid, 0);
    double top = grid_y(grid, 0);
    double a[3] = { back[0] - left, top - back[1], back[2] - layer->z };
    double b[3] = { front[0] - left, top - front[1], front[2] - layer->z };

    double radius = voxel->radius + EDGE_TOLERANCE * MIN(grid->dx, grid->dy);
    double slack = EDGE_TOLERANCE * layer->dz;
    double highest = voxel->half_height + slack;
    double lowest = voxel->is_ellipsoid ? -highest : -voxel->half_height + slack;
    bool is_flat = fabs(a[2] - b[2]) < 1e-3 * slack;
    if (is_flat ? a[2] <= lowest || a[2] > highest : !clip_heights(a, b, lowest, highest))
        return;
    if (!voxel->is_ellipsoid) {
        paint_capsule(&canvas, a, b, radius);
        return;
    }
    /* Squeezed along z, the ellipsoid is a ball. */
    a[2] *= radius / highest;
    b[2] *= radius / highest;
    if (is_flat || a[2] == b[2])
        paint_capsule(&canvas, a, b, half_chord(radius, a[2]));
    else
        paint_swept_ball(&canvas, a, b, radius);
}
