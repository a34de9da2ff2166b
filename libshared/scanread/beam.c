#include "scanread/beam.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/array.h"
#include "base/number.h"

#define SAME_HEIGHT 1e-4     /* mm: formats round z */
#define STRAIGHT_ENOUGH 2e-5 /* mm */
#define SPEED_RATIO 1.5

/* Shares of the mirrors' range. A longer piece could bend both ways and still pass its middle. */
#define LONGEST_PIECE (1.0 / 128)
#define SHORTEST_PIECE (1.0 / 2048)

void beam_begin_file(struct beam *beam, const struct list_row *row)
{
    beam->row = row;
    beam->step = (struct step){ .z = NAN };
    beam->tool = row ? row->step.tool : NULL;
    beam->z = NAN;
    beam->was_lit = false;
}

static bool differs(double height, double other)
{
    return fabs(height - other) > SAME_HEIGHT;
}

static bool check_listed_z(const struct beam *beam, double z, struct error *err)
{
    return !beam->row || !differs(z, beam->row->step.z)
           || FAIL(err, "z is %g, but line %d of job.csv says %g", z, beam->row->line,
                   beam->row->step.z);
}

static bool check_listed_tool(const struct beam *beam, struct error *err)
{
    return !beam->row || beam->tool == beam->row->step.tool
           || FAIL(err, "the tool is %s, but line %d of job.csv says %s", beam->tool->name,
                   beam->row->line, beam->row->step.tool->name);
}

bool beam_begin_step(struct beam *beam, const struct step *step, struct error *err)
{
    const struct list_row *row = beam->row;
    beam->step = *step;
    beam->tool = step->tool;
    if (!row)
        return true;
    if (step->number > 0 && step->number != row->step.number)
        return FAIL(err, "this is step %.10g, but line %d of job.csv says %.10g", step->number,
                    row->line, row->step.number);
    return check_listed_z(beam, step->z, err) && check_listed_tool(beam, err)
           && (step->recoats == row->step.recoats
               || FAIL(err, "recoat is %d, but line %d of job.csv says %d", step->recoats,
                       row->line, row->step.recoats));
}

/* What follows "key=" in the text, or NULL. */
static const char *find_value(const char *text, const char *key)
{
    for (const char *at = text; (at = strcasestr(at, key)) != NULL; at++) {
        const char *after = at + strlen(key);
        after += strspn(after, " \t");
        if (at > text && (at[-1] == ' ' || at[-1] == '\t') && *after == '=')
            return after + 1 + strspn(after + 1, " \t");
    }
    return NULL;
}

static bool scan_value(const char *text, double *value)
{
    const char *end = text ? number_scan(text, value) : NULL;
    return end && isfinite(*value) && (*end == '\0' || *end == ' ' || *end == '\t');
}

bool beam_read_step(struct beam *beam, const char *text, bool *is_step, struct error *err)
{
    text += strspn(text, " \t");
    const char *tool = find_value(text, "tool");
    *is_step = tool && strncasecmp(text, "step", 4) == 0;
    if (!*is_step)
        return true;
    struct step step = { 0 };
    double recoat = 0;
    const char *recoat_text = find_value(text, "recoat");
    if (!scan_value(text + 4 + strspn(text + 4, " \t"), &step.number)
        || !scan_value(find_value(text, "z"), &step.z)
        || (recoat_text && !scan_value(recoat_text, &recoat)))
        return FAIL(err, "a step must read like 'step 12 z=0.24 tool=small recoat=0'");
    step.recoats = recoat != 0;
    if (beam->step.tool && step.number != beam->step.number + 1)
        remark(&beam->remarks, "step %.10g follows step %.10g", step.number, beam->step.number);
    return step_find_tool(beam->machine, tool, strcspn(tool, " \t"), &step.tool, err)
           && beam_begin_step(beam, &step, err);
}

bool beam_require_tool(struct beam *beam, struct error *err)
{
    if (beam->tool)
        return true;
    beam->tool = beam->spare_tool;
    beam->has_used_spare_tool = true;
    return beam->tool || FAIL(err, "the job does not say which beam is lit; give --tool");
}

static bool check_height(struct beam *beam, struct error *err)
{
    struct remarks *remarks = &beam->remarks;
    if (isnan(beam->z)) {
        beam->z = beam->row ? beam->row->step.z : beam->layer;
        if (!beam->row)
            remark(remarks, "the beam is lit before any z is given; z = %g is assumed", beam->z);
    }
    if (beam->z <= 0)
        remark(remarks, "the beam is lit at z = %g, which is not above the plate", beam->z);
    else if (beam->z < beam->last_lit_z - SAME_HEIGHT)
        remark(remarks, "z falls from %g to %g, into what has cured", beam->last_lit_z, beam->z);
    if (beam->z > beam->machine->laser.max_z + SAME_HEIGHT)
        remark(remarks, "z = %g is above the machine's max_z", beam->z);
    beam->last_lit_z = beam->z;
    if (!check_listed_z(beam, beam->z, err))
        return false;
    if (differs(beam->z, beam->step.z))
        remark(remarks, "the beam is lit at z = %g, but its step says %g", beam->z, beam->step.z);
    return true;
}

/* `doubt` is how far the depth may be from the one that was meant. */
static bool light(struct beam *beam, double depth, double doubt, struct error *err)
{
    beam->depth = depth;
    beam->was_lit = true;
    if (!check_listed_tool(beam, err) || !check_height(beam, err))
        return false;
    if (beam->row && fabs(depth - beam->row->thickness) > doubt + SAME_HEIGHT)
        remark(&beam->remarks, "the beam cures %.4g deep, but line %d of job.csv says %g", depth,
               beam->row->line, beam->row->thickness);
    return true;
}

bool beam_light_to_depth(struct beam *beam, double depth, struct error *err)
{
    return light(beam, depth, 0, err);
}

bool beam_light(struct beam *beam, double power, double resolution, struct error *err)
{
    if (!beam_require_tool(beam, err))
        return false;
    const struct tool *tool = beam->tool;
    double penetration = beam->machine->laser.penetration;
    double depth = tool->height + penetration * log(power / tool->power);
    double doubt = -penetration * log1p(-fmin(resolution / 2 / power, 0.5)) + 1e-9;

    /* A depth that rounding alone can have moved off whole layers is put back. */
    double layer = beam->machine->layer > 0 ? beam->machine->layer : tool->height;
    double whole = round(depth / layer) * layer;
    if (fabs(depth - tool->height) <= doubt)
        depth = tool->height;
    else if (fabs(depth - whole) <= doubt)
        depth = whole;
    if (depth <= 0)
        remark(&beam->remarks, "a power of %.3g%% is too low for %s to cure", power, tool->name);
    return light(beam, depth, doubt, err);
}

bool beam_draw(struct beam *beam, const double from[2], const double to[2], struct error *err)
{
    struct scan_lines *lines = beam->lines;
    if (beam->depth <= 0 || beam->z <= 0)
        return true;
    if (!ARRAY_RESERVE(lines->items, lines->capacity, lines->count + 1))
        return FAIL_MEMORY(err);
    lines->items[lines->count++] = (struct scan_line){ .from = { from[0], from[1] },
                                                       .to = { to[0], to[1] },
                                                       .bottom = MAX(beam->z - beam->depth, 0),
                                                       .top = beam->z,
                                                       .width = beam->tool->width,
                                                       .tool = beam->tool };
    return true;
}

struct aim {
    double shares[2];
    double place[2];
};

static bool draw_bent(struct beam *beam, const struct aim *from, const struct aim *to,
                      struct error *err)
{
    double extent =
        MAX(fabs(to->shares[0] - from->shares[0]), fabs(to->shares[1] - from->shares[1]));
    if (extent <= SHORTEST_PIECE)
        return beam_draw(beam, from->place, to->place, err);
    struct aim middle = { 0 };
    for (int axis = 0; axis < 2; axis++)
        middle.shares[axis] = (from->shares[axis] + to->shares[axis]) / 2;
    if (!mirrors_place(&beam->mirrors, middle.shares, middle.place, err))
        return false;
    bool is_straight = extent <= LONGEST_PIECE;
    for (int axis = 0; axis < 2; axis++)
        is_straight &=
            fabs((from->place[axis] + to->place[axis]) / 2 - middle.place[axis]) <= STRAIGHT_ENOUGH;
    if (is_straight)
        return beam_draw(beam, from->place, to->place, err);
    return draw_bent(beam, from, &middle, err) && draw_bent(beam, &middle, to, err);
}

bool beam_sweep(struct beam *beam, const double from[2], const double to[2], struct error *err)
{
    struct aim start = { .shares = { from[0], from[1] } };
    struct aim end = { .shares = { to[0], to[1] } };
    if (!mirrors_place(&beam->mirrors, from, start.place, err)
        || !mirrors_place(&beam->mirrors, to, end.place, err))
        return false;
    return beam->mirrors.calibration ? draw_bent(beam, &start, &end, err)
                                     : beam_draw(beam, start.place, end.place, err);
}

void beam_check_speed(struct beam *beam, double speed, double least, double most)
{
    const struct laser_printer *printer = &beam->machine->laser;
    if (most < printer->min_speed) {
        remark(&beam->remarks,
               "the lit beam moves at %.3g mm/s, below the min_speed of %g, so its ghost cures too",
               speed, printer->min_speed);
        return;
    }
    if (least > printer->max_speed) {
        remark(&beam->remarks, "the lit beam moves at %.4g mm/s, above the max_speed of %g", speed,
               printer->max_speed);
        return;
    }
    for (enum path_role role = ROLE_CONTOUR; role <= ROLE_TEXTURE; role++) {
        double own = tool_speed(beam->tool, role);
        if (most * SPEED_RATIO >= own && least <= own * SPEED_RATIO)
            return;
    }
    remark(&beam->remarks,
           "the lit beam moves at %.4g mm/s, far from any speed of %s, so it would not cure as "
           "shown",
           speed, beam->tool->name);
}
