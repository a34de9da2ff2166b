#include "scanread/extruder.h"

#include "base/array.h"

/* Below this, filament is what rounding leaves of a retraction. */
#define LEAST_FILAMENT 2e-5

/* Lengths and E are rounded, which changes the flow of a short move a little. */
#define FLOW_SLACK 1.05

const struct tool *extruder_find(const struct extruder *extruder, double slot)
{
    const struct tools *tools = &extruder->machine->tools;
    for (int i = 0; i < tools->count; i++) {
        if (tools->items[i].nozzle.slot == slot)
            return &tools->items[i];
    }
    return NULL;
}

static struct hot_end *end_of(struct extruder *extruder, const struct tool *tool)
{
    return &extruder->ends[tool - extruder->machine->tools.items];
}

void extruder_heat(struct extruder *extruder, const struct tool *tool, double temperature,
                   bool waits)
{
    struct hot_end *end = end_of(extruder, tool);
    end->reached = waits ? temperature : fmin(end->reached, temperature);
}

static double flat_length(const struct gcode_move *move)
{
    double length = 0;
    for (int piece = 0; piece < move->pieces; piece++) {
        double from[3];
        double to[3];
        gcode_move_point(move, piece, from);
        gcode_move_point(move, piece + 1, to);
        length += hypot(to[0] - from[0], to[1] - from[1]);
    }
    return length;
}

/*
 * A bead is flat above and below, with round sides. With less than that holds, it is a round
 * thread. A dot is a cylinder.
 */
static double bead_width(double volume, double length, double height)
{
    if (length == 0)
        return sqrt(4 * volume / (M_PI * height));
    double section = volume / length;
    if (section < M_PI / 4 * height * height)
        return sqrt(4 * section / M_PI);
    return section / height + height * (1 - M_PI / 4);
}

static bool check_flow(struct extruder *extruder, const struct tool *tool, double flow,
                       struct error *err)
{
    double least = extruder->machine->nozzles.least_temperature;
    if (end_of(extruder, tool)->reached < least)
        return FAIL(err,
                    "the nozzle %s extrudes, but no M109 has waited for it to reach %g degrees",
                    tool->name, least);
    if (tool->nozzle.max_flow > 0 && flow > tool->nozzle.max_flow * FLOW_SLACK)
        remark(extruder->remarks, "the nozzle %s is to melt %.3g mm3/s, above its max_flow of %g",
               tool->name, flow, tool->nozzle.max_flow);
    return true;
}

static bool check_place(struct extruder *extruder, const double from[3], const double to[3],
                        struct error *err)
{
    const double *size = extruder->machine->nozzles.size;
    double place[3];
    if (to[2] < -1e-6)
        return FAIL(err, "the nozzle goes %g mm into the bed", -to[2]);
    if (to[0] < 0 || to[0] > size[0] || to[1] < 0 || to[1] > size[1] || to[2] > size[2])
        remark(extruder->remarks, "the head goes to %g, %g, %g, beyond the printer's reach", to[0],
               to[1], to[2]);
    return !extruder->tool
           || !relief_is_hit(&extruder->relief, &extruder->tool->nozzle, from, to, place)
           || FAIL(err, "the nozzle %s, at a height of %g, hits what is printed at %.4g, %.4g, %g",
                   extruder->tool->name, to[2], place[0], place[1], place[2]);
}

static bool lay(struct extruder *extruder, const double from[3], const double to[3], double width,
                double height, struct error *err)
{
    struct scan_lines *lines = extruder->lines;
    if (!ARRAY_RESERVE(lines->items, lines->capacity, lines->count + 1))
        return FAIL_MEMORY(err);
    lines->items[lines->count++] = (struct scan_line){ .from = { from[0], from[1] },
                                                       .to = { to[0], to[1] },
                                                       .bottom = to[2] - height,
                                                       .top = to[2],
                                                       .width = width,
                                                       .tool = extruder->tool };
    relief_add(&extruder->relief, from, to, width);
    extruder->has_laid = true;
    return true;
}

/* What of the filament leaves the nozzle. */
static double feed(struct hot_end *end, double filament)
{
    double leaving = filament - end->retracted;
    end->retracted = fmax(-leaving, 0);
    return leaving >= LEAST_FILAMENT ? leaving : 0;
}

bool extruder_move(struct extruder *extruder, const struct gcode_move *move, double filament,
                   double speed, struct error *err)
{
    const struct tool *tool = extruder->tool;
    if (filament != 0 && !tool)
        return FAIL(err, "it extrudes before a T has chosen a nozzle");
    double leaving = tool ? feed(end_of(extruder, tool), filament) : 0;
    double width = 0;
    double height = 0;
    if (tool && leaving > 0 && move->pieces > 0) {
        double length = flat_length(move);
        double volume = leaving * filament_area(&extruder->machine->nozzles);
        if (!check_flow(extruder, tool, volume * speed / (length > 0 ? length : filament), err))
            return false;
        height = fmin(extruder->height > 0 ? extruder->height : tool->height, move->to[2]);
        width = height > 0 ? bead_width(volume, length, height) : 0;
    }
    for (int piece = 0; piece < move->pieces; piece++) {
        double from[3];
        double to[3];
        gcode_move_point(move, piece, from);
        gcode_move_point(move, piece + 1, to);
        if (!check_place(extruder, from, to, err)
            || (width > 0 && !lay(extruder, from, to, width, height, err)))
            return false;
    }
    return true;
}
