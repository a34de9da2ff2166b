#include "laser/sweeps.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/hot.h"
#include "base/point.h"

/* No disk holds this many, and sums of such counts do not overflow. */
#define MOST_SAMPLES 1e15

static int64_t nearest_count(double ticks)
{
    return (int64_t)(MIN(ticks, MOST_SAMPLES) + 0.5);
}

static int64_t count_at_least(double ticks)
{
    return nearest_count(ceil(ticks - 1e-9));
}

/* There is room for it. */
static void add(struct sweeps *sweeps, const double from[2], const double to[2], int64_t count,
                bool is_lit)
{
    if (count <= 0)
        return;
    sweeps->items[sweeps->count++] =
        (struct sweep){ { from[0], from[1] }, { to[0], to[1] }, { to[0], to[1] }, count, is_lit };
    sweeps->sample_count = MIN(sweeps->sample_count + count, (int64_t)MOST_SAMPLES);
}

/* The mirrors are there, for a tick at the least, before the beam is lit. */
static void add_jump(struct sweeps *sweeps, const double to[2], const struct laser_printer *printer)
{
    const double middle[2] = { laser_field_middle(printer, 0), laser_field_middle(printer, 1) };
    double length = point_distance(sweeps->has_place ? sweeps->place : middle, to);
    int64_t settling = count_at_least(printer->settling * printer->rate);

    /* The middle may not be calibrated, so the first jump is a wait at its end. */
    add(sweeps, sweeps->has_place ? sweeps->place : to, to,
        count_at_least(length / printer->jump_speed * printer->rate), false);
    add(sweeps, to, to, MAX(settling, 1), false);
}

/* From 0 for straight on to 2 for a reversal. Lengths are above zero. */
static double sharpness(const double before[2], const double corner[2], const double after[2])
{
    double dot = (corner[0] - before[0]) * (after[0] - corner[0])
                 + (corner[1] - before[1]) * (after[1] - corner[1]);
    return 1 - dot / (point_distance(before, corner) * point_distance(corner, after));
}

/*
 * Each point takes the tick nearest to its distance along the whole path, so no rounding adds up.
 * Where points share a tick, the sample goes to the sharpest corner among them, or to the end.
 */
static void add_line(struct sweeps *sweeps, double (*points)[2], size_t count, double length,
                     int64_t samples)
{
    double ticks_per_mm = (double)(samples - 1) / length;
    double along = 0;
    double sharpest = INFINITY; /* at the newest tick; nothing displaces the start */
    int64_t newest = 0;
    const double *before = points[0];
    add(sweeps, before, before, 1, true);
    for (size_t i = 1; i < count; i++) {
        const double *point = points[i];
        double step = point_distance(before, point);
        if (step == 0)
            continue;
        size_t next = i + 1;
        while (next < count && point_distance(point, points[next]) == 0)
            next++;
        along += step;
        int64_t tick = next == count ? samples - 1 : nearest_count(along * ticks_per_mm);
        double turn = next == count ? INFINITY : sharpness(before, point, points[next]);
        if (tick > newest) {
            add(sweeps, before, point, tick - newest, true);
            newest = tick;
            sharpest = turn;
        } else if (turn > sharpest) {
            memcpy(sweeps->items[sweeps->count - 1].last, point, sizeof points[i]);
            sharpest = turn;
        }
        before = point;
    }
}

bool sweeps_plan(struct sweeps *sweeps, const struct paths *paths, const struct beam *beam,
                 const struct laser_printer *printer, struct error *err)
{
    sweeps->count = 0;
    sweeps->sample_count = 0;
    if (!ARRAY_RESERVE(sweeps->items, sweeps->capacity, paths->point_count + 3 * paths->count))
        return FAIL_MEMORY(err);
    for (const struct path *path = paths->items; path < paths->items + paths->count; path++) {
        double(*points)[2] = paths->points + path->first_point;
        double length = path_length(paths, path);
        bool is_dot = beam_sees_dot(beam->tool, length);
        double seconds = (is_dot ? beam->tool->width : length) / beam->speeds[path->role];
        int64_t samples = nearest_count(seconds * printer->rate);
        const double *end = points[is_dot ? 0 : path->point_count - 1];
        add_jump(sweeps, points[0], printer);
        if (is_dot)
            add(sweeps, end, end, MAX(samples, 1), true);
        else
            add_line(sweeps, points, path->point_count, length, MAX(samples, 2));

        /* The beam goes out before the mirrors leave. */
        add(sweeps, end, end, 1, false);
        memcpy(sweeps->place, end, sizeof sweeps->place);
        sweeps->has_place = true;
    }
    return true;
}

bool sweeps_cut(const struct sweeps *sweeps, struct sweep_cursor *cursor, int64_t most,
                struct sweeps *part, struct error *err)
{
    size_t first = cursor->index;
    part->skipped = cursor->done;
    part->sample_count = 0;
    while (cursor->index < sweeps->count && part->sample_count < most) {
        int64_t left = sweeps->items[cursor->index].count - cursor->done;
        int64_t taken = MIN(left, most - part->sample_count);
        part->sample_count += taken;
        cursor->done = taken == left ? 0 : cursor->done + taken;
        cursor->index += taken == left;
    }
    part->count = cursor->index - first + (cursor->done > 0);
    if (!ARRAY_RESERVE(part->items, part->capacity, part->count))
        return FAIL_MEMORY(err);
    memcpy(part->items, sweeps->items + first, part->count * sizeof *part->items);
    return true;
}

/* A dark jump between two places in reach may bow out of it, and then follows the edge. */
static inline bool take_sample(const struct scanner *scanner, const double place[2], bool is_lit,
                               double highest_code, struct sample *sample, struct error *err)
{
    double shares[2];
    scanner_aim(scanner, place, shares);
    if (!shares_are_in_range(shares)) {
        if (is_lit)
            return scanner_refuse(scanner, place, err);
        for (int axis = 0; axis < 2; axis++)
            shares[axis] = fmin(fmax(shares[axis], 0), 1);
    }

    /* A place halfway between two codes must not flicker between them with the noise. */
    const double half = 0.5 + 1e-7;
    *sample = (struct sample){ .codes = { (uint16_t)(shares[0] * highest_code + half),
                                          (uint16_t)(shares[1] * highest_code + half) },
                               .is_lit = is_lit };
    return true;
}

HOT_LOOP bool sweeps_sample(const struct sweeps *sweeps, const struct scanner *scanner,
                            int highest_code, struct sample *samples, struct error *err)
{
    int64_t left = sweeps->sample_count;
    int64_t done = sweeps->skipped;
    for (const struct sweep *sweep = sweeps->items; left > 0; sweep++, done = 0) {
        int64_t end = MIN(sweep->count, done + left);
        int64_t even_end = MIN(end, sweep->count - 1);
        double dx = (sweep->to[0] - sweep->from[0]) / (double)sweep->count;
        double dy = (sweep->to[1] - sweep->from[1]) / (double)sweep->count;
        for (int64_t k = done + 1; k <= even_end; k++) {
            const double place[2] = { sweep->from[0] + dx * (double)k,
                                      sweep->from[1] + dy * (double)k };
            if (!take_sample(scanner, place, sweep->is_lit, highest_code, samples++, err))
                return false;
        }
        if (end == sweep->count
            && !take_sample(scanner, sweep->last, sweep->is_lit, highest_code, samples++, err))
            return false;
        left -= end - done;
    }
    return true;
}

void sweeps_free(struct sweeps *sweeps)
{
    free(sweeps->items);
}
