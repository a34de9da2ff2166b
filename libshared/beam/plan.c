#include "beam/plan.h"

#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "carve/aperture.h"
#include "carve/recoat.h"
#include "machine/machine.h"

enum {
    USUAL_GROUP_SIZE = 5, /* the paper's */
    MOST_GROUP_SIZE = 1000
};

/* Reads NAME=DIAMETER, and leaves in *rest what follows, or NULL if it is not that. */
static bool add_flag(struct beam_request *request, const char *text, const char **rest,
                     struct error *err)
{
    if (request->beam_count == MOST_TOOLS)
        return FAIL(err, "there may be no more than %d beams and apertures", MOST_TOOLS);
    struct beam_flag *beam = &request->beams[request->beam_count++];
    size_t name_size = strcspn(text, "=");
    *rest = text[name_size] ? length_scan(text + name_size + 1, &beam->diameter) : NULL;
    if (name_size >= TOOL_NAME_SIZE || beam->diameter.value <= 0)
        *rest = NULL;
    snprintf(beam->name, sizeof beam->name, "%.*s", (int)name_size, text);
    return !*rest || tool_name_check(beam->name, err);
}

bool beam_parse_plain(const char *text, void *request, struct error *err)
{
    const char *rest = NULL;
    return add_flag(request, text, &rest, err)
           && ((rest && !*rest)
               || FAIL(err, "'%s' is not NAME=DIAMETER, such as small=0.03", text));
}

bool beam_parse_aperture(const char *text, void *untyped, struct error *err)
{
    struct beam_request *request = untyped;
    struct aperture aperture;
    const char *rest = NULL;
    if (!add_flag(request, text, &rest, err))
        return false;
    if (!rest || *rest != ':')
        return FAIL(err, "'%s' is not NAME=SPOT:COLSxROWS@PITCH, such as grid=0.03:3x3@0.2", text);
    request->beams[request->beam_count - 1].pattern = rest + 1;
    return aperture_parse(rest + 1, UNIT_MM, &aperture, err);
}

bool beam_request_has(const struct beam_request *request, bool is_shaped)
{
    for (int i = 0; i < request->beam_count; i++) {
        if ((request->beams[i].pattern != NULL) == is_shaped)
            return true;
    }
    return false;
}

static bool add_tool(struct beam_plan *plan, struct tool tool, struct error *err)
{
    const struct aperture *aperture = &tool.aperture;
    tool.height = plan->first.dz;
    if (aperture_is_shaped(aperture) && aperture->pitch <= tool.width)
        return FAIL_MISUSE(err, "the spots of %s are %g wide and so touch at a pitch of %g",
                           tool.name, tool.width, aperture->pitch);
    if (aperture_is_shaped(aperture) && !aperture_check_pitch(aperture, &plan->first.grid, err))
        return false;
    if (tools_add(&plan->tools, &tool, err))
        return true;
    err->is_misuse = true;
    return false;
}

/* Flags replace the machine's tools of their own kind, plain or shaped. */
static bool gather_tools(const struct beam_request *request, const struct machine *machine,
                         struct beam_plan *plan, struct error *err)
{
    enum unit unit = plan->first.unit;
    for (int i = 0; i < machine->tools.count; i++) {
        struct tool tool = machine->tools.items[i];
        tool.width = number_tidy(unit_convert(tool.width, machine->unit, unit));
        tool.aperture.pitch = number_tidy(unit_convert(tool.aperture.pitch, machine->unit, unit));
        if (!beam_request_has(request, aperture_is_shaped(&tool.aperture))
            && !add_tool(plan, tool, err))
            return false;
    }
    for (int i = 0; i < request->beam_count; i++) {
        const struct beam_flag *beam = &request->beams[i];
        struct tool tool = { .width = length_in(beam->diameter, unit) };
        memcpy(tool.name, beam->name, sizeof tool.name);
        if ((beam->pattern && !aperture_parse(beam->pattern, unit, &tool.aperture, err))
            || !add_tool(plan, tool, err))
            return false;
    }
    return true;
}

static int spot_count(const struct tool *tool)
{
    return tool->aperture.spots[0] * tool->aperture.spots[1];
}

static void swap_with_next(struct tool *tool)
{
    struct tool kept = tool[0];
    tool[0] = tool[1];
    tool[1] = kept;
}

/* They are sorted by width. Among equals more spots go first, and the finest plain beam goes last.
 */
static bool rank_tools(struct beam_plan *plan, struct error *err)
{
    struct tool *tools = plan->tools.items;
    int count = plan->tools.count;
    for (int next = 1; next < count; next++) {
        for (int i = next - 1; i >= 0 && tools[i].width == tools[i + 1].width
                               && spot_count(&tools[i]) < spot_count(&tools[i + 1]);
             i--)
            swap_with_next(&tools[i]);
    }
    int finest = count - 1;
    while (finest >= 0 && spot_count(&tools[finest]) > 0)
        finest--;
    if (finest < 0)
        return FAIL_MISUSE(err, "apertures need a plain beam for the rest; give --beam");
    for (; finest + 1 < count; finest++)
        swap_with_next(&tools[finest]);
    while (spot_count(&tools[plan->thick_tool]) > 0)
        plan->thick_tool++;
    return true;
}

static bool choose_group_size(struct length thick, struct beam_plan *plan, struct error *err)
{
    double dz = plan->first.dz;
    double layers = thick.is_given ? length_in(thick, plan->first.unit) / dz : USUAL_GROUP_SIZE;
    if (layers > MOST_GROUP_SIZE + GRID_TOLERANCE)
        return FAIL(err, "a thick layer of %g is over %d layers of %g; check the units",
                    layers * dz, MOST_GROUP_SIZE, dz);
    plan->group_size = (int)fmax(round(layers), 1);
    return fabs(layers - plan->group_size) <= GRID_TOLERANCE
           || FAIL(
               err,
               "a thick layer of %g is not a whole number of layers of %g; give --thick %g or %g",
               layers * dz, dz, fmax(floor(layers), 1) * dz, fmax(ceil(layers), 2) * dz);
}

static bool choose_lengths(const struct beam_request *request, const struct machine *machine,
                           struct beam_plan *plan, struct error *err)
{
    enum unit unit = plan->first.unit;
    double finest = plan_finest(plan)->width;
    struct length thick = request->thick;
    plan->buffer = finest;
    plan->widest_band = INFINITY;
    if (request->machine->name) {
        if (!thick.is_given && machine->laser.thick > 0)
            thick = length_of(machine->laser.thick, machine->unit);
        plan->buffer = unit_convert(machine->laser.buffer, machine->unit, unit);
        plan->widest_band = recoat_widest_band(&machine->laser, plan->first.dz);
    }
    if (request->buffer.is_given)
        plan->buffer = length_in(request->buffer, unit);
    plan->thinnest = request->thinnest.is_given ? length_in(request->thinnest, unit) : finest / 2;
    if (plan->thinnest > finest * (1 + GRID_TOLERANCE))
        return FAIL_MISUSE(err, "--thinnest may be at most the finest beam's %g", finest);
    return choose_group_size(thick, plan, err);
}

bool beam_plan(const struct beam_request *request, const struct layer *first,
               struct beam_plan *plan, struct error *err)
{
    struct machine machine = { 0 };
    *plan = (struct beam_plan){ .first = *first };
    bool ok =
        (!request->machine->name
         || (machine_load(&machine, request->machine, err) && machine_require_laser(&machine, err)))
        && gather_tools(request, &machine, plan, err) && rank_tools(plan, err)
        && choose_lengths(request, &machine, plan, err);
    machine_free(&machine);
    return ok;
}
