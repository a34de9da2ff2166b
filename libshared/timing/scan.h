/* How long a laser takes over paths. printtime(1) states the model. */
#ifndef LITHOPIPE_TIMING_SCAN_H
#define LITHOPIPE_TIMING_SCAN_H

#include "gwl/cost.h"

/* Lengths are in microns, as in every job's cost. */
struct scan {
    const struct machine *machine;
    double scale; /* microns in the stack's unit */
    struct tools tools;
    int forced; /* an index, or -1 */

    struct tool_cost costs[MOST_TOOLS];
    struct tool_cost textures; /* their share of those, for all tools together */
    long aperture_changes;
    int misfit_page; /* the first with a path that is timed with a beam unlike its own, or 0 */
    double seconds;  /* of the tools and the changes */

    int tool_in_place; /* -1 before the first path */
    double position[2];
    double last_top[MOST_TOOLS];
};

/* The forced tool may be NULL. A speed above 0 is that of all tools and roles. */
bool scan_start(struct scan *scan, const struct machine *machine, enum unit unit,
                const char *forced, double speed, struct error *err);

/* The plain beam whose width, in the stack's unit, is nearest. NULL if there is none. */
const struct tool *scan_nearest_beam(const struct scan *scan, double width);

bool scan_add_page(struct scan *scan, const struct page *page, struct error *err);

/* Adds the other's textures to the tool in place. */
void scan_add_textures_of(struct scan *scan, const struct scan *other);

#endif
