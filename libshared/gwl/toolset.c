#include "gwl/toolset.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/array.h"
#include "base/number.h"

#define SIZE_TOLERANCE (0.1 + 1e-9)
#define MOST_LASER_POWER 100.0

bool tool_values_parse(const char *text, void *values, struct error *err)
{
    struct tool_values *list = values;
    if (list->count == (int)COUNT_OF(list->items))
        return FAIL(err, "is given too often");
    struct tool_value item = { 0 };
    const char *equals = strchr(text, '=');
    if (equals)
        snprintf(item.name, sizeof item.name, "%.*s", (int)(equals - text), text);
    if (equals && !tool_name_check(item.name, err))
        return false;
    if (!number_parse(equals ? equals + 1 : text, &item.value) || item.value < 1e-6)
        return FAIL(err, "'%s' is not a number above 0, or TOOL=NUMBER", text);
    list->items[list->count++] = item;
    return true;
}

static bool is_piezo(const struct toolset *toolset)
{
    return toolset->machine->two_photon.mode == SCAN_PIEZO;
}

static bool find_named(const struct toolset *toolset, const char *flag, const char *name,
                       int *index, struct error *err)
{
    const struct tools *tools = &toolset->tools;
    const struct tool *tool = tools_find(tools, name);
    if (tool) {
        *index = (int)(tool - tools->items);
        return true;
    }
    struct bytes names = { 0 };
    for (int i = 0; i < tools->count; i++)
        bytes_printf(&names, "%s%s", i > 0 ? ", " : "", tools->items[i].name);
    error_set(err, "--%s: %s has no tool '%s', only %s", flag, toolset->machine->profile.name, name,
              bytes_text(&names));
    err->is_misuse = true;
    bytes_free(&names);
    return false;
}

static bool apply_values(struct toolset *toolset, const struct tool_values *values, bool is_power,
                         struct error *err)
{
    for (const struct tool_value *item = values->items; item < values->items + values->count;
         item++) {
        int named = -1;
        if (item->name[0]
            && !find_named(toolset, is_power ? "power" : "speed", item->name, &named, err))
            return false;
        for (int i = 0; i < toolset->tools.count; i++) {
            struct tool *tool = &toolset->tools.items[i];
            if (named < 0 || named == i)
                *(is_power ? &tool->power : &tool->speed) = item->value;
        }
    }
    return true;
}

bool toolset_init(struct toolset *toolset, const struct machine *machine,
                  const struct tool_request *request, struct error *err)
{
    *toolset = (struct toolset){ .machine = machine, .forced = -1 };
    if (!machine) {
        toolset->speed = request->speeds.items[0].value;
        return true;
    }
    toolset->tools = machine->tools;
    for (int i = 0; is_piezo(toolset) && i < toolset->tools.count; i++) {
        struct tool *tool = &toolset->tools.items[i];
        tool->power = tool->piezo_power;
        tool->speed = tool->piezo_speed;
    }
    return (!request->forced || find_named(toolset, "tool", request->forced, &toolset->forced, err))
           && apply_values(toolset, &request->powers, true, err)
           && apply_values(toolset, &request->speeds, false, err);
}

static bool fits(const struct tool *tool, const struct tool *voxel)
{
    return fabs(voxel->width - tool->width) <= SIZE_TOLERANCE * tool->width
           && fabs(voxel->height - tool->height) <= SIZE_TOLERANCE * tool->height;
}

static double misfit(const struct tool *tool, const struct tool *voxel)
{
    return hypot(log(voxel->width / tool->width), log(voxel->height / tool->height));
}

static const struct tool *find_nearest(const struct tools *tools, const struct tool *voxel)
{
    const struct tool *best = tools->items;
    for (const struct tool *tool = best + 1; tool < tools->items + tools->count; tool++) {
        bool is_tie = fits(tool, voxel) == fits(best, voxel);
        if (is_tie ? misfit(tool, voxel) < misfit(best, voxel) : fits(tool, voxel))
            best = tool;
    }
    return best;
}

/* Appends, since sheets hold indices and tools_add would move them. */
static bool adopt(struct toolset *toolset, const struct tool *voxel, int *index, struct error *err)
{
    struct tools *tools = &toolset->tools;
    const struct tool *known = tools_find(tools, voxel->name);
    *index = known ? (int)(known - tools->items) : tools->count;
    if (known)
        return true;
    if (tools->count == MOST_TOOLS)
        return FAIL(err, "there may be no more than %d tools", MOST_TOOLS);
    tools->items[tools->count] = *voxel;
    tools->items[tools->count++].speed = toolset->speed;
    return true;
}

bool toolset_choose(struct toolset *toolset, const struct tool *voxel, bool is_carved, int *index,
                    struct error *err)
{
    if (!toolset->machine)
        return adopt(toolset, voxel, index, err);
    const struct tools *tools = &toolset->tools;
    const struct tool *named =
        toolset->forced >= 0 ? &tools->items[toolset->forced] : tools_find(tools, voxel->name);
    const struct tool *tool = named ? named : find_nearest(tools, voxel);
    *index = (int)(tool - tools->items);
    if (is_carved && toolset->forced < 0 && !fits(tool, voxel))
        return FAIL(err,
                    "its voxel %s is %g x %g um, but the machine's %s%s is %g x %g; carve with "
                    "this --machine, or give --set 'tool %s.width=%g' --set 'tool %s.height=%g' "
                    "with a power to match, or force a --tool",
                    voxel->name, voxel->width, voxel->height, named ? "" : "nearest tool ",
                    tool->name, tool->width, tool->height, tool->name, voxel->width, tool->name,
                    voxel->height);
    return true;
}

void toolset_warn_of_misfit(struct toolset *toolset, int index, const struct tool *voxel)
{
    const struct tool *tool = &toolset->tools.items[index];
    if (!toolset->machine || toolset->has_warned || fits(tool, voxel))
        return;
    report_warning(toolset->reporter,
                   "%s: paths %g um wide in layers of %g are written with the tool %s, whose "
                   "voxel is %g x %g",
                   toolset->stack_name, voxel->width, voxel->height, tool->name, tool->width,
                   tool->height);
    toolset->has_warned = true;
}

bool toolset_check(const struct toolset *toolset, int index, bool removes, struct error *err)
{
    if (!toolset->machine)
        return true;
    const struct two_photon_printer *printer = &toolset->machine->two_photon;
    const struct tool *tool = &toolset->tools.items[index];
    const char *profile = toolset->machine->profile.name;
    double power = removes ? tool->remove_power : tool->power;
    double most_speed = is_piezo(toolset) ? printer->max_piezo_speed : printer->max_speed;
    const char *power_key = removes ? "remove_power" : "piezo_power";
    const char *missing = power == 0 ? power_key : "piezo_speed";

    if (power == 0 || tool->speed == 0)
        return FAIL_IN(err, profile, "the tool %s has no %s; give --set 'tool %s.%s=...'",
                       tool->name, missing, tool->name, missing);
    if (power > MOST_LASER_POWER)
        return FAIL_IN(err, profile,
                       "the tool %s has the power %g, and LaserPower ends at %g; lower it",
                       tool->name, power, MOST_LASER_POWER);
    if (power * printer->power_scaling > printer->max_power * (1 + 1e-12))
        return FAIL_IN(err, profile,
                       "the tool %s has the power %g at a scaling of %g, above the limit of %g; "
                       "lower either",
                       tool->name, power, printer->power_scaling, printer->max_power);
    return tool->speed <= most_speed
           || FAIL_IN(err, profile,
                      "the tool %s has the speed %g um/s, above the %s's limit of %g; lower it",
                      tool->name, tool->speed, is_piezo(toolset) ? "piezo" : "galvo", most_speed);
}
