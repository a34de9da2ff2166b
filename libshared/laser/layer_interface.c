/* The Common Layer Interface 2.0, as ASCII. */
#include <string.h>

#include "laser/format.h"
#include "laser/words.h"

enum {
    PLACES = 5,
    POWER_PLACES = 3
};

enum direction {
    CLOCKWISE,
    COUNTERCLOCKWISE,
    OPEN
};

/* A real has a point even when it is whole. */
static void append_real(struct bytes *out, char before, double value, int places)
{
    char *start = (char *)bytes_reserve(out, DECIMAL_SIZE + 3);
    if (!start)
        return;
    *start = before;
    char *at = decimal_put(start + 1, value, places);
    if (!memchr(start, '.', (size_t)(at - start)))
        at = stpcpy(at, ".0");
    out->size += (size_t)(at - start);
}

static void append_points(struct bytes *out, double (*points)[2], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        append_real(out, ',', points[i][0], PLACES);
        append_real(out, ',', points[i][1], PLACES);
    }
}

static void write_layer(double top, struct bytes *out)
{
    bytes_append_text(out, "$$LAYER");
    append_real(out, '/', top, DECIMAL_MOST_PLACES);
    bytes_append_text(out, "\n");
}

static bool opens_layer(const struct laser_job *job, const struct laser_step *step)
{
    return step == job_file_of(job, step).first || job->steps[step->scanned_before].z != step->z;
}

/* The format has no speed or power, so the label tells the host what to set for its id. */
static void write_label(const struct laser_job *job, const struct laser_step *step,
                        enum path_role role, struct bytes *out)
{
    const struct beam *beam = &job->beams.items[step->beam];
    bytes_printf(out, "$$LABEL/%d,%s", step->labels[role], beam->tool->name);
    append_real(out, ' ', step->depth, DECIMAL_MOST_PLACES);
    bytes_printf(out, " %s mm/s %s%%\n", decimal_of(beam->speeds[role], DECIMAL_MOST_PLACES).text,
                 decimal_of(beams_power(&job->beams, step->beam, step->depth), POWER_PLACES).text);
}

/* Writes each of the step's labels above `newest` once, and returns the newest after that. */
static int write_labels(const struct laser_job *job, const struct laser_step *step, int newest,
                        struct bytes *out)
{
    for (;;) {
        int next = -1;
        for (int role = 0; role < ROLE_COUNT; role++) {
            if (step->labels[role] > newest
                && (next < 0 || step->labels[role] < step->labels[next]))
                next = role;
        }
        if (next < 0)
            return newest;
        write_label(job, step, next, out);
        newest = step->labels[next];
    }
}

static void begin(const struct laser_job *job, const struct laser_file *file, struct bytes *out)
{
    bytes_append_text(out, "$$HEADERSTART\n$$ASCII\n$$UNITS/1.0\n$$VERSION/200\n");
    struct box extent = box_empty();
    int layers = 1;
    int newest_label = 0;
    for (const struct laser_step *step = file->first; step <= file->last; step++) {
        if (step->path_count == 0)
            continue;
        box_unite(&extent, &step->extent);
        layers += opens_layer(job, step);
        newest_label = write_labels(job, step, newest_label, out);
    }
    /* A layer is as thick as its rise from the last, so an empty one lies under the first. */
    double bottom = fmax(file->first->z - file->first->depth, 0);
    bytes_append_text(out, "$$DIMENSION");
    append_real(out, '/', extent.low[0], PLACES);
    append_real(out, ',', extent.low[1], PLACES);
    append_real(out, ',', bottom, DECIMAL_MOST_PLACES);
    append_points(out, &(double[2]){ extent.high[0], extent.high[1] }, 1);
    append_real(out, ',', file->last->z, DECIMAL_MOST_PLACES);
    bytes_printf(out, "\n$$LAYERS/%d\n$$HEADEREND\n$$GEOMETRYSTART\n", layers);
    write_layer(bottom, out);
}

/* Only a contour bounds an area. A loop of fill or texture is a line that happens to close. */
static enum direction direction_of(const struct path *path, double (*points)[2])
{
    size_t last = path->point_count - 1;
    if (path->role != ROLE_CONTOUR || points[0][0] != points[last][0]
        || points[0][1] != points[last][1])
        return OPEN;
    double twice_area = 0;
    double length = 0;
    for (size_t i = 0; i < last; i++) {
        const double *a = points[i];
        const double *b = points[i + 1];
        twice_area += (a[0] - points[0][0]) * (b[1] - a[1]) - (a[1] - points[0][1]) * (b[0] - a[0]);
        length += fabs(b[0] - a[0]) + fabs(b[1] - a[1]);
    }

    /* Rounding the points could turn a sliver inside out. */
    if (fabs(twice_area) <= 2 * length * pow(10, -PLACES))
        return OPEN;
    return twice_area > 0 ? COUNTERCLOCKWISE : CLOCKWISE;
}

/* A dot is a line with no length. */
static void write_polyline(const struct paths *paths, const struct path *path, int label,
                           struct bytes *out)
{
    double(*points)[2] = paths->points + path->first_point;
    bool is_dot = path->point_count == 1;
    bytes_printf(out, "$$POLYLINE/%d,%d,%zu", label, direction_of(path, points),
                 path->point_count + is_dot);
    append_points(out, points, path->point_count);
    append_points(out, points, is_dot);
}

static size_t count_hatches(const struct path *first, const struct path *end)
{
    const struct path *path = first;
    while (path < end && path->role == ROLE_FILL && path->point_count == 2)
        path++;
    return (size_t)(path - first);
}

static bool encode(const struct laser_job *job, const struct piece *piece, struct bytes *out,
                   struct error *err)
{
    (void)err;
    const struct laser_step *step = piece->step;
    const struct paths *paths = piece->paths;
    if (opens_layer(job, step))
        write_layer(step->z, out);
    bytes_append_text(out, "// ");
    job_describe_step(job, step, out);
    bytes_append_text(out, " //\n");
    for (const struct path *path = paths->items, *end = path + paths->count; path < end;) {
        int label = step->labels[path->role];
        size_t hatches = count_hatches(path, end);
        if (hatches > 0) {
            bytes_printf(out, "$$HATCHES/%d,%zu", label, hatches);
            append_points(out, paths->points + path->first_point, 2 * hatches);
            path += hatches;
        } else {
            write_polyline(paths, path++, label, out);
        }
        bytes_append_text(out, "\n");
    }
    return true;
}

static void end(const struct laser_job *job, const struct laser_file *file, struct bytes *out)
{
    (void)job;
    (void)file;
    bytes_append_text(out, "$$GEOMETRYEND\n");
}

const struct laser_format layer_interface_format = {
    .name = "cli",
    .extension = ".cli",
    .begin = begin,
    .encode = encode,
    .end = end,
};
