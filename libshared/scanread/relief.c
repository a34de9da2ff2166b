#include "scanread/relief.h"

#include <stdlib.h>

#include "base/array.h"

/* A tip is level with the beads that it has just laid. */
#define CLEARANCE 0.01

enum {
    TILE = 16,
    MOST_CELLS = 2048 /* along a side */
};

struct cell_range {
    int first;
    int last;
};

bool relief_open(struct relief *relief, const struct machine *machine)
{
    const struct nozzle_printer *printer = &machine->nozzles;
    relief->printer = printer;
    relief->pitch = fmax(machine->tools.items[machine->tools.count - 1].width,
                         fmax(printer->size[0], printer->size[1]) / MOST_CELLS);
    for (int axis = 0; axis < 2; axis++)
        relief->counts[axis] = ((int)(printer->size[axis] / relief->pitch) / TILE + 1) * TILE;
    size_t cells = (size_t)relief->counts[0] * (size_t)relief->counts[1];
    relief->heights = array_new(cells, sizeof(float));
    relief->peaks = array_new(cells / TILE / TILE, sizeof(float));
    return relief->heights && relief->peaks;
}

static struct cell_range cells_near(const struct relief *relief, int axis, double at, double reach)
{
    double first = (at - reach) / relief->pitch;
    double last = (at + reach) / relief->pitch;
    return (struct cell_range){ (int)CLAMP(first, 0, relief->counts[axis]),
                                (int)CLAMP(last, -1, relief->counts[axis] - 1) };
}

static double squared_distance(const struct relief *relief, int x, int y, const double point[3])
{
    double across = (x + 0.5) * relief->pitch - point[0];
    double along = (y + 0.5) * relief->pitch - point[1];
    return across * across + along * along;
}

static size_t tile_of(const struct relief *relief, int x, int y)
{
    return (size_t)(y / TILE) * (size_t)(relief->counts[0] / TILE) + (size_t)(x / TILE);
}

/* A move far beyond the bed is followed more coarsely. */
static int count_steps(const double from[3], const double to[3], double step)
{
    return (int)fmin(hypot(to[0] - from[0], to[1] - from[1]) / step, 4 * MOST_CELLS) + 1;
}

static void point_along(const double from[3], const double to[3], double share, double point[3])
{
    for (int axis = 0; axis < 3; axis++)
        point[axis] = from[axis] + (to[axis] - from[axis]) * share;
}

static void stamp(struct relief *relief, const double point[3], double reach)
{
    struct cell_range columns = cells_near(relief, 0, point[0], reach);
    struct cell_range rows = cells_near(relief, 1, point[1], reach);
    float top = (float)point[2];
    for (int y = rows.first; y <= rows.last; y++) {
        float *heights = relief->heights + (size_t)y * relief->counts[0];
        for (int x = columns.first; x <= columns.last; x++) {
            if (heights[x] >= top
                || (reach > 0 && squared_distance(relief, x, y, point) > reach * reach))
                continue;
            float *peak = &relief->peaks[tile_of(relief, x, y)];
            heights[x] = top;
            *peak = MAX(*peak, top);
        }
    }
}

void relief_add(struct relief *relief, const double from[3], const double to[3], double width)
{
    /* A bead too thin to be sure of covering a cell's middle marks the cells that it runs through.
     */
    double reach = width < 1.5 * relief->pitch ? 0 : width / 2;
    int steps = count_steps(from, to, fmax(reach, relief->pitch));
    for (int step = 0; step <= steps; step++) {
        double point[3];
        point_along(from, to, (double)step / steps, point);
        stamp(relief, point, reach);
    }
    relief->highest = fmax(relief->highest, fmax(from[2], to[2]));
}

/* The head's radius at a height above its tip. */
static double radius_at(const struct nozzle_printer *printer, const struct nozzle *nozzle,
                        double rise)
{
    double cone = nozzle->tip / 2
                  + fmin(rise, printer->nozzle_length) * tan(printer->cone_angle * M_PI / 180);
    return rise > printer->nozzle_length ? fmax(cone, printer->head_radius) : cone;
}

static bool is_hit_at(const struct relief *relief, const struct nozzle *nozzle, const double tip[3],
                      double place[3])
{
    double reach = radius_at(relief->printer, nozzle, relief->highest - tip[2]);
    struct cell_range columns = cells_near(relief, 0, tip[0], reach);
    struct cell_range rows = cells_near(relief, 1, tip[1], reach);
    double level = fmax(tip[2], 0) + CLEARANCE;
    for (int y = rows.first; y <= rows.last; y++) {
        for (int x = columns.first; x <= columns.last; x++) {
            if (relief->peaks[tile_of(relief, x, y)] <= level) {
                x |= TILE - 1;
                continue;
            }
            double height = relief->heights[(size_t)y * relief->counts[0] + x];
            double radius =
                height > level ? radius_at(relief->printer, nozzle, height - tip[2]) : 0;
            if (squared_distance(relief, x, y, tip) < radius * radius) {
                place[0] = (x + 0.5) * relief->pitch;
                place[1] = (y + 0.5) * relief->pitch;
                place[2] = height;
                return true;
            }
        }
    }
    return false;
}

bool relief_is_hit(const struct relief *relief, const struct nozzle *nozzle, const double from[3],
                   const double to[3], double place[3])
{
    if (fmin(from[2], to[2]) + CLEARANCE >= relief->highest)
        return false;

    /* The start was tested as the end of the move before. */
    int steps = count_steps(from, to, relief->pitch);
    for (int step = 1; step <= steps; step++) {
        double tip[3];
        point_along(from, to, (double)step / steps, tip);
        if (is_hit_at(relief, nozzle, tip, place))
            return true;
    }
    return false;
}

void relief_free(struct relief *relief)
{
    free(relief->heights);
    free(relief->peaks);
}
