#include "laser/reach.h"

/* In mm. On the smallest field this is still within SHARE_NOISE. */
#define PLACE_NOISE 1e-11
#define HEIGHT_NOISE 1e-6

struct room {
    const char *name;
    struct box box;
};

struct rooms {
    struct room items[3];
    int count;
    double height;
};

static struct rooms list_rooms(const struct laser_job *job)
{
    const struct machine *machine = job->machine;
    const struct laser_printer *printer = &machine->laser;
    const double *bed = printer->bed;
    struct rooms rooms = { .items[0].name = "field", .count = 1, .height = printer->max_z };
    for (int axis = 0; axis < 2; axis++) {
        rooms.items[0].box.low[axis] = laser_field_middle(printer, axis) - printer->field / 2;
        rooms.items[0].box.high[axis] = laser_field_middle(printer, axis) + printer->field / 2;
    }
    if (machine->process == PROCESS_HYBRID) {
        rooms.items[rooms.count++] = (struct room){ "panel", { .high = { bed[0], bed[1] } } };
        rooms.height = fmin(rooms.height, machine->mask.panel.max_z);
    }
    if (job->scanner.calibration)
        rooms.items[rooms.count++] =
            (struct room){ "calibrated area", scanner_area(&job->scanner) };
    return rooms;
}

static bool holds(const struct box *room, const struct box *part)
{
    for (int axis = 0; axis < 2; axis++) {
        if (part->low[axis] < room->low[axis] - PLACE_NOISE
            || part->high[axis] > room->high[axis] + PLACE_NOISE)
            return false;
    }
    return true;
}

/* For every limit at once. Textures, which stand out from the bounds, keep their length. */
static double fitting_scale(const struct laser_job *job, const struct rooms *rooms,
                            const struct box *part)
{
    const struct machine *machine = job->machine;
    const struct box *bounds = &job->bounds;
    double scale = (rooms->height - job->thinnest) / bounds->high[2];
    for (int axis = 0; axis < 2; axis++) {
        double middle = machine->laser.bed[axis] / 2;
        double half = box_size(bounds, axis) / 2;
        double slack =
            machine->process == PROCESS_HYBRID ? panel_pitch(&machine->mask.panel, axis) / 2 : 0;
        double before = slack + fmax(bounds->low[axis] - part->low[axis], 0);
        double beyond = slack + fmax(part->high[axis] - bounds->high[axis], 0);
        for (int i = 0; i < rooms->count; i++) {
            const struct box *room = &rooms->items[i].box;
            scale = fmin(scale, (middle - room->low[axis] - before) / half);
            scale = fmin(scale, (room->high[axis] - middle - beyond) / half);
        }
    }
    if (scale <= 0)
        return 0;
    double digit = pow(10, floor(log10(scale)) - 2);
    return floor(scale / digit) * digit;
}

static bool add_remedy(const struct laser_job *job, const struct rooms *rooms,
                       const struct box *part, struct error *err)
{
    struct error cause = *err;
    double scale = fitting_scale(job, rooms, part);
    if (scale >= 1 && job->keeps_position)
        return FAIL(err, "%s; move it, or leave out --keep-position to centre it", cause.message);
    if (scale == 0 || scale >= 1)
        return FAIL(err, "%s; place it with --keep-position", cause.message);
    return FAIL(err, "%s; scale it by %.3g%s", cause.message, scale,
                job->keeps_position ? ", and leave out --keep-position" : "");
}

static bool refuse_place(const struct laser_job *job, const struct rooms *rooms,
                         const struct room *room, const struct box *part, struct error *err)
{
    const struct box *box = &room->box;
    error_set(err,
              "the part spans x = %.5g to %.5g and y = %.5g to %.5g mm, outside the %s (%.5g to "
              "%.5g and %.5g to %.5g)",
              part->low[0], part->high[0], part->low[1], part->high[1], room->name, box->low[0],
              box->high[0], box->low[1], box->high[1]);
    return add_remedy(job, rooms, part, err);
}

static bool refuse_height(const struct laser_job *job, const struct rooms *rooms,
                          const struct box *part, double top, struct error *err)
{
    error_set(err, "the part is %.5g mm high, too tall for the printer's %g", top, rooms->height);
    return add_remedy(job, rooms, part, err);
}

bool reach_check_bounds(const struct laser_job *job, struct error *err)
{
    const struct box *bounds = &job->bounds;
    const double *bed = job->machine->laser.bed;
    struct rooms rooms = list_rooms(job);
    if (job->machine->process != PROCESS_HYBRID)
        return true;
    if (box_size(bounds, 0) > bed[0] + PLACE_NOISE || box_size(bounds, 1) > bed[1] + PLACE_NOISE)
        return refuse_place(job, &rooms, &rooms.items[1], bounds, err);
    return bounds->high[2] <= rooms.height + HEIGHT_NOISE
           || refuse_height(job, &rooms, bounds, bounds->high[2], err);
}

/* A path is where the middle of its aperture goes. */
static struct box extent_of_spots(const struct laser_job *job)
{
    struct box all = box_empty();
    for (const struct laser_step *step = job->steps; step < job->steps + job->step_count; step++) {
        const struct aperture *aperture = &job->beams.items[step->beam].tool->aperture;
        struct box spots = step->extent;
        for (int axis = 0; axis < 2; axis++) {
            spots.low[axis] -= (aperture->spots[axis] - 1) * aperture->pitch / 2;
            spots.high[axis] += (aperture->spots[axis] - 1) * aperture->pitch / 2;
        }
        box_unite(&all, &spots);
    }
    return all;
}

bool reach_check_steps(const struct laser_job *job, struct error *err)
{
    struct rooms rooms = list_rooms(job);
    struct box part = extent_of_spots(job);
    for (int i = 0; i < rooms.count; i++) {
        if (!holds(&rooms.items[i].box, &part))
            return refuse_place(job, &rooms, &rooms.items[i], &part, err);
    }
    double top = job->steps[job->step_count - 1].z;
    return top <= rooms.height + HEIGHT_NOISE || refuse_height(job, &rooms, &part, top, err);
}
