/* The state of a filament printer, which turns moves and filament into beads. Units are mm and s.
 */
#ifndef LITHOPIPE_SCANREAD_EXTRUDER_H
#define LITHOPIPE_SCANREAD_EXTRUDER_H

#include "scanread/gcode_motion.h"
#include "scanread/relief.h"
#include "scanread/scan.h"

struct hot_end {
    double reached;   /* the temperature, as far as the job has waited for it */
    double retracted; /* filament that must come back before any leaves */
};

/* Set the members down to the gap, open the relief, and leave the rest zero. */
struct extruder {
    const struct machine *machine;
    struct remarks *remarks;
    struct scan_lines *lines;

    struct relief relief;
    const struct tool *tool; /* NULL if no nozzle is in place */
    struct hot_end ends[MOST_TOOLS];
    double height; /* of the beads, as the job says; 0 for each nozzle's own */
    bool has_laid;
};

/* The nozzle in a slot, or NULL. */
const struct tool *extruder_find(const struct extruder *extruder, double slot);

void extruder_heat(struct extruder *extruder, const struct tool *tool, double temperature,
                   bool waits);

/* Refuses cold extrusion, and a move that hits the bed or what is printed. */
bool extruder_move(struct extruder *extruder, const struct gcode_move *move, double filament,
                   double speed, struct error *err);

#endif
