#include "expose/dose.h"

#include "base/array.h"

#define MATCH_TOLERANCE 2e-3 /* room for the rounding of numbers in a job */
#define SUBSTRATE_TOLERANCE 1e-3

struct dose_point {
    double log_dose;
    struct voxel voxel;
};

struct voxel voxel_of_tool(const struct tool *tool)
{
    return (struct voxel){ .radius = tool->width / 2,
                           .half_height = tool->height / 2,
                           .is_ellipsoid = tool->shape == SHAPE_ELLIPSOID };
}

static double mismatch(const struct beam *beam, double power, double speed)
{
    if (power <= 0 || speed <= 0)
        return INFINITY;
    double of_speed = isnan(beam->speed) ? 0 : fabs(beam->speed - speed) / speed;
    double of_power = fabs(beam->power - power) / power;
    return MAX(of_power, of_speed);
}

bool dose_check_tools(const struct tools *tools, struct error *err)
{
    for (int i = 0; i < tools->count; i++) {
        const struct tool *a = &tools->items[i];
        for (const struct tool *b = tools->items; b < a; b++) {
            if (a->power == b->power && a->speed == b->speed
                && (a->width != b->width || a->height != b->height))
                return FAIL(err,
                            "the tools %s and %s differ in size but not in power or speed, so a "
                            "job cannot tell them apart",
                            b->name, a->name);
        }
    }
    return tools->count > 0 || FAIL(err, "has no [tool NAME] to give the voxel");
}

/* A tool counts as dimmed too where its voxel reaches down to `dimmed_from`. */
static bool match_tool(const struct machine *machine, const struct beam *beam, double dimmed_from,
                       struct voxel *voxel)
{
    const struct two_photon_printer *printer = &machine->two_photon;
    double best = MATCH_TOLERANCE;
    for (int i = 0; i < machine->tools.count; i++) {
        const struct tool *tool = &machine->tools.items[i];
        bool uses_piezo = beam->is_piezo && tool->piezo_power > 0 && tool->piezo_speed > 0;
        double power = (uses_piezo ? tool->piezo_power : tool->power) * printer->power_scaling;
        double speed = uses_piezo ? tool->piezo_speed : tool->speed;
        double removal = tool->remove_power * printer->power_scaling;

        double to_add = mismatch(beam, power, speed);
        if (beam->z - tool->height / 2 <= dimmed_from + SUBSTRATE_TOLERANCE)
            to_add = fmin(to_add, mismatch(beam, power * printer->substrate_power, speed));
        double to_remove =
            fmin(mismatch(beam, removal, speed), mismatch(beam, removal, tool->speed));
        if (fmin(to_add, to_remove) < best) {
            best = fmin(to_add, to_remove);
            *voxel = voxel_of_tool(tool);
            voxel->removes = to_remove < to_add;
        }
    }
    return best < MATCH_TOLERANCE;
}

/* One tool's dimmed power can be another's full one, which is the likelier above z = 0. */
bool dose_match(const struct machine *machine, const struct beam *beam, struct voxel *voxel)
{
    return match_tool(machine, beam, 0, voxel) || match_tool(machine, beam, beam->surface, voxel);
}

/* The tools by rising dose, one for each dose. */
static int list_doses(const struct machine *machine, bool is_piezo, struct dose_point *points)
{
    int count = 0;
    for (int i = 0; i < machine->tools.count; i++) {
        const struct tool *tool = &machine->tools.items[i];
        double power = is_piezo ? tool->piezo_power : tool->power;
        double speed = is_piezo ? tool->piezo_speed : tool->speed;
        if (power <= 0 || speed <= 0)
            continue;
        power *= machine->two_photon.power_scaling;
        double log_dose = log(power * power / speed);
        int place = 0;
        while (place < count && points[place].log_dose < log_dose - MATCH_TOLERANCE)
            place++;
        if (place < count && points[place].log_dose < log_dose + MATCH_TOLERANCE)
            continue;
        for (int later = count++; later > place; later--)
            points[later] = points[later - 1];
        points[place] = (struct dose_point){ log_dose, voxel_of_tool(tool) };
    }
    return count;
}

/* In a Gaussian focus with a threshold, a voxel's size squared is linear in the log of the dose. */
static double size_at(double lower, double upper, double share)
{
    if (upper < lower)
        share = CLAMP(share, 0, 1);
    return sqrt(fmax(lower * lower + share * (upper * upper - lower * lower), 0));
}

struct voxel dose_interpolate(const struct machine *machine, const struct beam *beam)
{
    struct dose_point points[MOST_TOOLS];
    int count = beam->is_piezo ? list_doses(machine, true, points) : 0;
    const struct tool *finest = &machine->tools.items[machine->tools.count - 1];
    double usual_speed = count > 0 && finest->piezo_speed > 0 ? finest->piezo_speed : finest->speed;
    if (count == 0)
        count = list_doses(machine, false, points);
    if (count < 2)
        return count == 1 ? points[0].voxel : voxel_of_tool(finest);

    double log_dose =
        log(beam->power * beam->power / (isnan(beam->speed) ? usual_speed : beam->speed));
    int upper = 1;
    while (upper < count - 1 && points[upper].log_dose < log_dose)
        upper++;
    const struct dose_point *a = &points[upper - 1];
    const struct dose_point *b = &points[upper];
    double share = (log_dose - a->log_dose) / (b->log_dose - a->log_dose);
    struct voxel voxel = share < 0.5 ? a->voxel : b->voxel;
    voxel.radius = size_at(a->voxel.radius, b->voxel.radius, share);
    voxel.half_height = size_at(a->voxel.half_height, b->voxel.half_height, share);
    if (voxel.radius == 0 || voxel.half_height == 0)
        return (struct voxel){ 0 };
    return voxel;
}
