#include "nozzle/beads.h"

#include <strings.h>

#include "base/number.h"

/* A nozzle lays beads from this much narrower than itself to this much wider. */
#define MOST_WIDTH_RATIO 1.26

#define SLACK 1e-6

struct bed bed_place(const struct machine *machine, const struct stack_header *header,
                     enum unit unit, bool keeps_position)
{
    struct bed bed = { .machine = machine, .mm = unit_convert(1, unit, UNIT_MM) };
    for (int axis = 0; axis < 2 && !keeps_position; axis++)
        bed.shift[axis] =
            machine->nozzles.size[axis] / 2 - box_middle(&header->bounds, axis) * bed.mm;
    bed.shift[2] = -header->bounds.low[2] * bed.mm;
    return bed;
}

/* Names such as level1 say nothing of size, so a name only decides among nozzles that fit. */
static bool choose_nozzle(const struct bed *bed, const char *name, double width, double height,
                          int *chosen, struct error *err)
{
    const struct tools *tools = &bed->machine->tools;
    double best = INFINITY;
    for (int i = 0; i < tools->count; i++) {
        const struct tool *tool = &tools->items[i];
        double ratio = fmax(width / tool->width, tool->width / width);
        bool fits = ratio <= MOST_WIDTH_RATIO && height <= tool->height * (1 + GRID_TOLERANCE);
        double miss = strcasecmp(tool->name, name) == 0 ? 0 : ratio;
        if (bed->forced ? tool == bed->forced : fits && miss < best) {
            best = miss;
            *chosen = i;
        }
    }
    return best < INFINITY
           || FAIL(err,
                   "no nozzle of %s lays the beads of %s, %g mm wide and %g high; slice with "
                   "--machine, and carve no more levels than it has nozzles",
                   bed->machine->profile.name, name, width, height);
}

static struct paths *paths_for(struct beads *beads, const struct bead_layer *layer)
{
    for (int i = 0; i < beads->count; i++) {
        if (beads->layers[i].nozzle == layer->nozzle)
            return &beads->paths[i];
    }
    beads->layers[beads->count] = *layer;
    paths_clear(&beads->paths[beads->count]);
    return &beads->paths[beads->count++];
}

static bool place_path(const struct bed *bed, const struct paths *source, const struct path *path,
                       struct paths *placed, struct error *err)
{
    const double *size = bed->machine->nozzles.size;
    if (!paths_begin(placed, "bead", path->role, path->width * bed->mm, err))
        return false;
    for (size_t i = 0; i < path->point_count; i++) {
        const double *point = source->points[path->first_point + i];
        double x = point[0] * bed->mm + bed->shift[0];
        double y = point[1] * bed->mm + bed->shift[1];
        if (!(x >= 0 && x <= size[0] && y >= 0 && y <= size[1]))
            return FAIL(err, "a path reaches %.6g, %.6g mm, beyond the bed of %g x %g", x, y,
                        size[0], size[1]);
        if (!paths_add_point(placed, x, y, err))
            return false;
    }
    return true;
}

double bead_end_length(const struct paths *paths, const struct path *path)
{
    const double *first = paths->points[path->first_point];
    const double *last = paths->points[path->first_point + path->point_count - 1];
    bool is_closed = path->point_count > 2 && first[0] == last[0] && first[1] == last[1];

    /* A line of fill ends within the contour's bead. */
    bool is_fill = path->role == ROLE_FILL && path->point_count > 1;
    return is_closed || is_fill ? 0 : path->width;
}

/* Lines overlap, and more so in narrow places. Together they must hold just the page's volume. */
static double fullness_of(const struct page *page)
{
    const struct paths *paths = &page->paths;
    double covered = 0;
    for (const struct path *path = paths->items; path < paths->items + paths->count; path++)
        covered += (path_length(paths, path) + bead_end_length(paths, path)) * path->width;
    double solid =
        (double)runs_sum(&page->runs) / SOLID * page->layer.grid.dx * page->layer.grid.dy;
    return solid > 0 ? fmin(solid / covered, 1) : 1;
}

static bool place_page(struct beads *beads, const struct bed *bed, const struct page *page,
                       struct error *err)
{
    const struct paths *paths = &page->paths;
    struct bead_layer layer = {
        .top = number_tidy((page->layer.z + page->layer.dz / 2) * bed->mm + bed->shift[2]),
        .height = page->layer.dz * bed->mm,
        .fullness = fullness_of(page),
    };
    if (page_removes(page))
        return FAIL(err, "it takes material away, which no nozzle can");
    if (layer.top - layer.height < -GRID_TOLERANCE * layer.height)
        return FAIL(err, "it reaches below the bed");
    if (layer.top > bed->machine->nozzles.size[2] + SLACK)
        return FAIL(err, "it is %g mm up, and the printer reaches %g", layer.top,
                    bed->machine->nozzles.size[2]);
    for (const struct path *path = paths->items; path < paths->items + paths->count; path++) {
        if (!choose_nozzle(bed, paths->tool_names[path->tool], path->width * bed->mm, layer.height,
                           &layer.nozzle, err)
            || !place_path(bed, paths, path, paths_for(beads, &layer), err))
            return false;
    }
    return true;
}

bool beads_of_page(struct beads *beads, const struct bed *bed, const struct page *page,
                   struct error *err)
{
    beads->count = 0;
    if (!kind_has_runs(page->layer.kind))
        return FAIL(err, "is a %s stack; give a hatched solid", page_kind_names[page->layer.kind]);
    if (page_is_hybrid(page))
        return FAIL(err, "its pages have masks for a projector; hatch it without --fill mask");
    if (page->paths.count == 0 || place_page(beads, bed, page, err))
        return true;
    error_prefix(err, "page %d", page->number);
    return false;
}

void beads_free(struct beads *beads)
{
    for (int i = 0; i < MOST_TOOLS; i++)
        paths_free(&beads->paths[i]);
}
