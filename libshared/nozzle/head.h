/* The moves of a filament printer's head. The same ones are written as G-code and timed. */
#ifndef LITHOPIPE_NOZZLE_HEAD_H
#define LITHOPIPE_NOZZLE_HEAD_H

#include "gwl/cost.h"
#include "nozzle/beads.h"

/* Set the machine and any of the next two, and leave the rest zero. */
struct head {
    const struct machine *machine;
    struct bytes *out;   /* for G-code; without it the moves are timed instead */
    double forced_speed; /* above 0 it is that of every bead */

    struct tool_cost costs[MOST_TOOLS]; /* lengths are in microns, as in every job's cost */
    double volumes[MOST_TOOLS];         /* mm3 */
    long changes;

    const struct tool *nozzle; /* NULL before the first layer */
    bool is_retracted[MOST_TOOLS];
    bool is_placed;
    double position[3];
    double top; /* of the highest bead */
    double feed;
    double owed; /* filament that rounding has held back */
    bool is_fan_on;
    double *speeds;
    size_t speed_capacity;
};

/* Layers come by rising top. False means that memory ran out. */
bool head_lay(struct head *head, const struct bead_layer *layer, const struct paths *paths);

/* Lifts it off the finished part. */
void head_park(struct head *head);

double head_seconds(const struct head *head);
void head_free(struct head *head);

#endif
