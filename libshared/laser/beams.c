#include "laser/beams.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#define SIZE_TOLERANCE 0.02
#define DEPTH_TOLERANCE 0.1
#define FULL_POWER 100.0

static bool check_names(const struct machine *machine, const struct tool_values *values,
                        struct error *err)
{
    for (int i = 0; i < values->count; i++) {
        const char *name = values->items[i].name;
        if (name[0] && !tools_find(&machine->tools, name))
            return FAIL_MISUSE(err, "%s: has no tool '%s', which a flag names",
                               machine->profile.name, name);
    }
    return true;
}

static double overridden(const struct tool_values *values, const struct tool *tool, double value)
{
    for (const struct tool_value *item = values->items; item < values->items + values->count;
         item++) {
        if (!item->name[0] || strcasecmp(item->name, tool->name) == 0)
            value = item->value;
    }
    return value;
}

bool beams_init(struct beams *beams, const struct machine *machine,
                const struct beam_request *request, struct error *err)
{
    *beams = (struct beams){ .machine = machine };
    for (int i = 0; i < machine->tools.count; i++) {
        struct beam *beam = &beams->items[i];
        const struct tool *tool = beam->tool = &machine->tools.items[i];
        beam->power = overridden(&request->powers, tool, tool->power);
        for (int role = 0; role < ROLE_COUNT; role++) {
            double usual = overridden(&request->speeds, tool, tool_speed(tool, role));
            beam->speeds[role] = overridden(&request->role_speeds[role], tool, usual);
        }
    }
    bool ok =
        check_names(machine, &request->powers, err) && check_names(machine, &request->speeds, err);
    for (int role = 0; ok && role < ROLE_COUNT; role++)
        ok = check_names(machine, &request->role_speeds[role], err);
    return ok;
}

static bool sizes_agree(double a, double b)
{
    return fabs(a - b) <= SIZE_TOLERANCE * b;
}

/* The narrowest single spot, of this width unless that is 0. Else -1. */
static int find_plain(const struct tools *tools, double width)
{
    int found = -1;
    for (int i = 0; i < tools->count; i++) {
        const struct tool *tool = &tools->items[i];
        if (!aperture_is_shaped(&tool->aperture) && (width == 0 || sizes_agree(width, tool->width))
            && (found < 0 || tool->width <= tools->items[found].width))
            found = i;
    }
    return found;
}

int beams_finest(const struct beams *beams)
{
    int finest = find_plain(&beams->machine->tools, 0);
    return finest >= 0 ? finest : beams->machine->tools.count - 1;
}

struct aperture_text {
    char text[64];
};

static struct aperture_text describe(const struct aperture *aperture)
{
    struct aperture_text words = { "a single spot" };
    if (aperture_is_shaped(aperture))
        snprintf(words.text, sizeof words.text, "the aperture %dx%d@%g", aperture->spots[0],
                 aperture->spots[1], aperture->pitch);
    return words;
}

static bool check_aperture(const struct tool *tool, const struct aperture *planned,
                           struct error *err)
{
    const struct aperture *own = &tool->aperture;
    int spots = own->spots[0] > own->spots[1] ? own->spots[0] : own->spots[1];
    return (own->spots[0] == planned->spots[0] && own->spots[1] == planned->spots[1]
            && fabs(own->pitch - planned->pitch) * spots <= SIZE_TOLERANCE * tool->width)
           || FAIL(err,
                   "it is planned for %s, but the machine's tool %s has %s; carve with this "
                   "--machine",
                   describe(planned).text, tool->name, describe(own).text);
}

static bool check_width(const struct tool *tool, double planned, struct error *err)
{
    return sizes_agree(planned, tool->width)
           || FAIL(err,
                   "it is planned for a beam %g mm wide, but the machine's tool %s is %g; carve "
                   "and hatch with this --machine",
                   planned, tool->name, tool->width);
}

bool beams_choose(const struct beams *beams, const struct page *page, const struct path *path,
                  int before, int *index, struct error *err)
{
    const struct tools *tools = &beams->machine->tools;
    const char *name = page->paths.tool_names[path->tool];
    const struct tool *named = tools_find(tools, name);
    double mm = unit_convert(1, page->layer.unit, UNIT_MM);
    bool is_texture = path->role == ROLE_TEXTURE;
    struct tool planned = { 0 };
    if (page_is_carved(page) && !tool_from_page(page, &planned, err))
        return false;
    if (strcasecmp(planned.name, name) != 0)
        planned = (struct tool){ .width = path->width };
    planned.aperture.pitch *= mm;

    /* Without a machine, hatch and texturize give their paths names of their own. */
    if (named)
        *index = (int)(named - tools->items);
    else if (is_texture && strcmp(name, "texture") == 0)
        *index = before >= 0 && !aperture_is_shaped(&tools->items[before].aperture)
                     ? before
                     : beams_finest(beams);
    else
        *index = page_is_carved(page) ? -1 : find_plain(tools, path->width * mm);
    if (*index < 0)
        return FAIL(err, "%s has no tool '%s', %g mm wide; carve and hatch with this --machine",
                    beams->machine->profile.name, name, path->width * mm);

    const struct tool *tool = &tools->items[*index];
    return check_aperture(tool, &planned.aperture, err)
           && (is_texture
               || (check_width(tool, planned.width * mm, err)
                   && check_width(tool, path->width * mm, err)));
}

bool beams_use(struct beams *beams, int index, enum path_role role, struct error *err)
{
    const struct laser_printer *printer = &beams->machine->laser;
    struct beam *beam = &beams->items[index];
    double speed = beam->speeds[role];
    bool is_slow = speed < printer->min_speed;
    beam->is_used[role] = true;
    return (!is_slow && speed <= printer->max_speed)
           || FAIL_IN(err, beams->machine->profile.name,
                      "the tool %s scans %s at %g mm/s, %s of %g; change --%s-speed",
                      beam->tool->name, path_role_names[role], speed,
                      is_slow ? "below the min_speed" : "above the max_speed",
                      is_slow ? printer->min_speed : printer->max_speed, path_role_names[role]);
}

double beams_power(const struct beams *beams, int index, double depth)
{
    const struct beam *beam = &beams->items[index];
    return beam->power * exp((depth - beam->tool->height) / beams->machine->laser.penetration);
}

bool beams_level(const struct beams *beams, int index, double depth, int levels, int *level,
                 struct error *err)
{
    const struct beam *beam = &beams->items[index];
    const struct tool *tool = beam->tool;
    double penetration = beams->machine->laser.penetration;
    double power = beams_power(beams, index, depth);
    if (power > FULL_POWER * (1 + 1e-9))
        return FAIL(err,
                    "the tool %s needs %.4g%% power to cure %g mm deep, and reaches %.3g at 100%%; "
                    "use thinner layers, or a tool with less power at a lower speed",
                    tool->name, power, depth,
                    fmax(tool->height + penetration * log(FULL_POWER / beam->power), 0));
    double exact = power / FULL_POWER * levels;
    *level = (int)lround(exact);
    if (levels == 0)
        return true;
    double cured = *level > 0 ? depth + penetration * log(*level / exact) : 0;
    return fabs(cured - depth) <= DEPTH_TOLERANCE * depth
           || FAIL(err,
                   "the tool %s needs %.3g%% power to cure %g mm deep, and the nearest of the "
                   "format's %d steps cures %.3g; use a finer format, or more power at a higher "
                   "speed",
                   tool->name, power, depth, levels, fmax(cured, 0));
}
