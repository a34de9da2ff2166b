/* G-code for a laser, in a subset that means the same to Grbl, LinuxCNC and OPAL. */
#include "base/array.h"
#include "base/point.h"
#include "laser/format.h"
#include "laser/gline.h"
#include "laser/words.h"

enum {
    DOT_STROKES = 8,
    PROBE_INTERVALS = 8,
    MOST_HALVINGS = 20
};

/* Between two probes, a line can stray a little further than at either. */
#define PROBE_MARGIN 0.8

/* Controllers with a large range may read S as an integer. */
static int levels_per_unit(const struct gcode_dialect *dialect)
{
    return dialect->max_power >= 100 ? 1 : 1000;
}

static int power_levels(const struct laser_printer *printer)
{
    return (int)(printer->gcode.max_power * levels_per_unit(&printer->gcode));
}

static bool write_script(const struct laser_job *job, const struct laser_step *step,
                         const char *script, struct bytes *out)
{
    struct decimal z = decimal_of(step->z, GLINE_PLACES);
    struct decimal layer = decimal_of((double)job_layer_of(job, step), 0);
    struct decimal index = decimal_of(step->beam, 0);
    const struct gline_variable variables[] = {
        { "{z}", z.text },
        { "{layer}", layer.text },
        { "{tool}", job->beams.items[step->beam].tool->name },
        { "{index}", index.text },
        { 0 },
    };
    return gline_script(out, script, variables);
}

/* Also after the user's lines, which may have changed any of them. */
static void write_modes(struct bytes *out)
{
    bytes_append_text(out, "G21\nG90\nM5\n");
}

static void begin(const struct laser_job *job, const struct laser_file *file, struct bytes *out)
{
    gline_comment(out, "lithopipe job for", job->machine->name);
    write_modes(out);
    if (file->first->scanned_before < 0
        && write_script(job, file->first, job->machine->laser.gcode.start, out))
        write_modes(out);
}

static void open_step(const struct laser_job *job, const struct laser_step *step, struct bytes *out)
{
    const struct gcode_dialect *dialect = &job->machine->laser.gcode;
    const struct laser_step *before =
        step->scanned_before >= 0 ? &job->steps[step->scanned_before] : NULL;
    bytes_append_text(out, "(");
    job_describe_step(job, step, out);
    bytes_append_text(out, ")\n");
    if (step->recoats && write_script(job, step, dialect->recoat, out))
        write_modes(out);
    if ((!before || before->z != step->z) && write_script(job, step, dialect->layer_change, out))
        write_modes(out);
    if ((!before || before->beam != step->beam)
        && write_script(job, step, dialect->tool_change, out))
        write_modes(out);
    gline_write(out, "G0", "Z", &step->z);
}

/* A place on the bed, and the X and Y that put the beam there. */
struct target {
    double place[2];
    double axes[2];
};

struct pen {
    const struct scanner *scanner;
    double feed; /* for a line that is as long on the bed as in X and Y */
    double power;
    double written[2]; /* the last X and Y, in steps of the resolution */
    struct bytes *out;
    struct error *err;
};

static bool aim(const struct pen *pen, const double place[2], struct target *target)
{
    double shares[2];
    scanner_aim(pen->scanner, place, shares);
    for (int axis = 0; axis < 2; axis++) {
        target->place[axis] = place[axis];
        target->axes[axis] = shares[axis] * pen->scanner->printer->field;
    }
    return shares_are_in_range(shares) || scanner_refuse(pen->scanner, place, pen->err);
}

/* Notes the new position. False if it would be written as the old one was. */
static bool moves(struct pen *pen, const double axes[2])
{
    bool has_moved = false;
    for (int axis = 0; axis < 2; axis++) {
        double steps = (double)(int64_t)(axes[axis] / GLINE_RESOLUTION + 0.5);
        has_moved |= steps != pen->written[axis];
        pen->written[axis] = steps;
    }
    return has_moved;
}

static void jump_and_light(struct pen *pen, const double axes[2])
{
    const struct laser_printer *printer = pen->scanner->printer;
    double wait = printer->settling * (printer->gcode.dwells_in_ms ? 1000 : 1);
    wait = ceil(wait / GLINE_RESOLUTION - 1e-6) * GLINE_RESOLUTION;
    (void)moves(pen, axes);
    gline_write(pen->out, "G0", "XY", axes);
    if (wait > 0)
        gline_write(pen->out, "G4", "P", &wait);
    gline_write(pen->out, "M3", "S", &pen->power);
}

static void draw(struct pen *pen, const double axes[2], double stretch)
{
    double feed = pen->feed * stretch;
    if (moves(pen, axes))
        gline_write(pen->out, "G1", "XYFS",
                    (double[]){ axes[0], axes[1], MAX(feed, GLINE_RESOLUTION), pen->power });
}

/*
 * The controller moves evenly in X and Y, which a calibration bends and stretches. So a line is
 * halved until the beam keeps near to where it should be at each moment, and its feed is stretched.
 */
static bool draw_calibrated(struct pen *pen, const struct target *from, const struct target *to,
                            int halvings)
{
    double length = point_distance(from->place, to->place);
    if (length == 0)
        return true;
    double stretch = point_distance(from->axes, to->axes) / length;
    double allowed = PROBE_MARGIN * pen->scanner->printer->gcode.tolerance * stretch;
    struct target middle = *from;
    bool strays = false;
    for (int i = 1; i < PROBE_INTERVALS; i++) {
        double share = (double)i / PROBE_INTERVALS;
        double place[2];
        double even[2];
        struct target probe;
        for (int axis = 0; axis < 2; axis++) {
            place[axis] = from->place[axis] + (to->place[axis] - from->place[axis]) * share;
            even[axis] = from->axes[axis] + (to->axes[axis] - from->axes[axis]) * share;
        }
        if (!aim(pen, place, &probe))
            return false;
        strays |= point_distance(probe.axes, even) > allowed;
        if (2 * i == PROBE_INTERVALS)
            middle = probe;
    }
    if (strays && halvings < MOST_HALVINGS && length > GLINE_RESOLUTION)
        return draw_calibrated(pen, from, &middle, halvings + 1)
               && draw_calibrated(pen, &middle, to, halvings + 1);
    draw(pen, to->axes, stretch);
    return true;
}

static bool write_line(struct pen *pen, double (*points)[2], size_t count)
{
    struct target from;
    if (!aim(pen, points[0], &from))
        return false;
    jump_and_light(pen, from.axes);
    for (size_t i = 1; i < count; i++) {
        struct target to;
        if (!aim(pen, points[i], &to))
            return false;
        if (!pen->scanner->calibration)
            draw(pen, to.axes, 1);
        else if (!draw_calibrated(pen, &from, &to, 0))
            return false;
        from = to;
    }
    return true;
}

/* A wait is always dark, so the beam goes to and fro across a dot, for one width in all. */
static bool write_dot(struct pen *pen, const double place[2], double width)
{
    struct target dot;
    if (!aim(pen, place, &dot))
        return false;
    double stroke = ceil(width / DOT_STROKES / GLINE_RESOLUTION - 1e-6) * GLINE_RESOLUTION;
    double start = CLAMP(dot.axes[0] - stroke / 2, 0, pen->scanner->printer->field - stroke);
    start = round(start / GLINE_RESOLUTION) * GLINE_RESOLUTION;
    jump_and_light(pen, (double[]){ start, dot.axes[1] });
    for (int i = 1; i <= DOT_STROKES; i++)
        draw(pen, (double[]){ start + i % 2 * stroke, dot.axes[1] }, DOT_STROKES * stroke / width);
    return true;
}

static bool encode(const struct laser_job *job, const struct piece *piece, struct bytes *out,
                   struct error *err)
{
    const struct gcode_dialect *dialect = &job->machine->laser.gcode;
    const struct beam *beam = &job->beams.items[piece->step->beam];
    const struct paths *paths = piece->paths;
    struct pen pen = {
        .scanner = &job->scanner,
        .power = (double)piece->step->level / levels_per_unit(dialect),
        .out = out,
        .err = err,
    };
    open_step(job, piece->step, out);
    for (const struct path *path = paths->items; path < paths->items + paths->count; path++) {
        double(*points)[2] = paths->points + path->first_point;
        pen.feed = beam->speeds[path->role] * (dialect->feeds_per_second ? 1 : 60);
        if (!(beam_sees_dot(beam->tool, path_length(paths, path))
                  ? write_dot(&pen, points[0], beam->tool->width)
                  : write_line(&pen, points, path->point_count)))
            return false;
        bytes_append_text(out, "M5\n");
    }
    return true;
}

static void end(const struct laser_job *job, const struct laser_file *file, struct bytes *out)
{
    if (file->last == job->steps + job->last_scanned
        && write_script(job, file->last, job->machine->laser.gcode.end, out))
        bytes_append_text(out, "M5\n");
    bytes_append_text(out, "M2\n");
}

const struct laser_format laser_gcode_format = {
    .name = "gcode",
    .extension = ".gcode",
    .is_calibrated = true,
    .power_levels = power_levels,
    .begin = begin,
    .encode = encode,
    .end = end,
};
