#include "timing/scan.h"

#include "laser/beams.h"

#define SIZE_TOLERANCE (0.1 + 1e-9)
#define SAME_PLACE 1e-3 /* microns */

static double in_microns(const struct machine *machine, double length)
{
    return unit_convert(length, machine->unit, UNIT_MICRON);
}

bool scan_start(struct scan *scan, const struct machine *machine, enum unit unit,
                const char *forced, double speed, struct error *err)
{
    *scan = (struct scan){ .machine = machine,
                           .scale = unit_microns(unit),
                           .tools = machine->tools,
                           .tool_in_place = -1 };
    for (struct tool *tool = scan->tools.items; tool < scan->tools.items + scan->tools.count;
         tool++) {
        tool->width = in_microns(machine, tool->width);
        tool->height = in_microns(machine, tool->height);
        tool->aperture.pitch = in_microns(machine, tool->aperture.pitch);
        tool->speed = speed > 0 ? speed : in_microns(machine, tool->speed);
        tool->contour_speed = speed > 0 ? speed : in_microns(machine, tool->contour_speed);
        tool->texture_speed = speed > 0 ? speed : in_microns(machine, tool->texture_speed);
    }
    const struct tool *tool = forced ? tools_find(&scan->tools, forced) : NULL;
    scan->forced = tool ? (int)(tool - scan->tools.items) : -1;
    return tool || !forced
           || FAIL_MISUSE(err, "--tool: %s has no tool '%s'", machine->profile.name, forced);
}

const struct tool *scan_nearest_beam(const struct scan *scan, double width)
{
    const struct tool *best = NULL;
    double least_misfit = INFINITY;
    for (int i = 0; i < scan->tools.count; i++) {
        const struct tool *tool = &scan->tools.items[i];
        double misfit = width > 0 ? fabs(log(width * scan->scale / tool->width)) : tool->width;
        if (!aperture_is_shaped(&tool->aperture) && misfit < least_misfit) {
            best = tool;
            least_misfit = misfit;
        }
    }
    return best;
}

static bool fits(const struct scan *scan, const struct tool *tool, const struct tool *planned)
{
    const struct aperture *own = &tool->aperture;
    const struct aperture *asked = &planned->aperture;
    return fabs(planned->width * scan->scale - tool->width) <= SIZE_TOLERANCE * tool->width
           && own->spots[0] == asked->spots[0] && own->spots[1] == asked->spots[1]
           && fabs(asked->pitch * scan->scale - own->pitch) <= GRID_TOLERANCE * own->pitch;
}

/* By its name, or else by its size. Carved pages must fit their tool, and others are noted. */
static bool choose_tool(struct scan *scan, const struct page *page, const struct path *path,
                        int *index, struct error *err)
{
    const char *name = page->paths.tool_names[path->tool];
    struct tool planned = { .width = path->width };
    bool must_fit = page_is_carved(page) && path->role != ROLE_TEXTURE;
    *index = scan->forced;
    if (scan->forced >= 0)
        return true;
    if (must_fit && !tool_from_page(page, &planned, err))
        return false;
    const struct tool *tool = tools_find(&scan->tools, name);
    for (int i = 0; !tool && i < scan->tools.count; i++)
        tool = fits(scan, &scan->tools.items[i], &planned) ? &scan->tools.items[i] : NULL;
    if (!tool)
        tool = scan_nearest_beam(scan, planned.width);
    if (!tool || (must_fit && !fits(scan, tool, &planned)))
        return FAIL(err,
                    "page %d is for the %s %s, %g wide, and %s has none like it; carve with this "
                    "--machine, or describe it with --set 'tool %s.KEY=VALUE', or force a --tool",
                    page->number, aperture_is_shaped(&planned.aperture) ? "aperture" : "beam", name,
                    planned.width, scan->machine->profile.name, name);
    if (scan->misfit_page == 0 && path->role != ROLE_TEXTURE && !fits(scan, tool, &planned))
        scan->misfit_page = page->number;
    *index = (int)(tool - scan->tools.items);
    return true;
}

static void add_cost(struct tool_cost *sum, const struct tool_cost *cost)
{
    sum->paths += cost->paths;
    sum->path_length += cost->path_length;
    sum->jump_length += cost->jump_length;
    sum->write_seconds += cost->write_seconds;
    sum->jump_seconds += cost->jump_seconds;
    sum->overhead_seconds += cost->overhead_seconds;
    sum->seconds += cost->seconds;
}

static void add_path(struct scan *scan, const struct paths *paths, const struct path *path,
                     int index)
{
    const struct laser_printer *printer = &scan->machine->laser;
    const struct tool *tool = &scan->tools.items[index];
    const double *start = paths->points[path->first_point];
    const double *end = paths->points[path->first_point + path->point_count - 1];
    bool is_first = scan->tool_in_place < 0;
    struct tool_cost cost = { .paths = 1, .path_length = path_length(paths, path) * scan->scale };
    if (!is_first)
        cost.jump_length =
            hypot(start[0] - scan->position[0], start[1] - scan->position[1]) * scan->scale;

    /* A dot is lit for as long as a line one width long. */
    double lit_length = beam_sees_dot(tool, cost.path_length) ? tool->width : cost.path_length;
    cost.write_seconds = lit_length / tool_speed(tool, path->role);
    cost.jump_seconds = cost.jump_length / in_microns(scan->machine, printer->jump_speed);
    cost.overhead_seconds = is_first || cost.jump_length > SAME_PLACE ? printer->settling : 0;
    cost.seconds = cost.write_seconds + cost.jump_seconds + cost.overhead_seconds;
    add_cost(&scan->costs[index], &cost);
    if (path->role == ROLE_TEXTURE)
        add_cost(&scan->textures, &cost);

    bool changes = !is_first && index != scan->tool_in_place;
    scan->aperture_changes += changes;
    scan->seconds += cost.seconds + (changes ? printer->aperture_change : 0);
    scan->tool_in_place = index;
    scan->position[0] = end[0];
    scan->position[1] = end[1];
}

bool scan_add_page(struct scan *scan, const struct page *page, struct error *err)
{
    const struct paths *paths = &page->paths;
    double top = page->layer.z + page->layer.dz / 2;
    int index = 0;
    for (size_t i = 0; i < paths->count; i++) {
        const struct path *path = &paths->items[i];
        bool is_as_before = i > 0 && path->tool == path[-1].tool && path->role == path[-1].role
                            && path->width == path[-1].width;
        if (!is_as_before && !choose_tool(scan, page, path, &index, err))
            return false;
        struct tool_cost *cost = &scan->costs[index];
        cost->layers +=
            cost->paths == 0 || fabs(top - scan->last_top[index]) * scan->scale > SAME_PLACE;
        scan->last_top[index] = top;
        add_path(scan, paths, path, index);
    }
    return true;
}

void scan_add_textures_of(struct scan *scan, const struct scan *other)
{
    add_cost(&scan->costs[scan->tool_in_place < 0 ? 0 : scan->tool_in_place], &other->textures);
    scan->seconds += other->textures.seconds;
}
