/* The paths of a page as beads of filament: which nozzle lays each, where, and how thick. */
#ifndef LITHOPIPE_NOZZLE_BEADS_H
#define LITHOPIPE_NOZZLE_BEADS_H

#include "machine/machine.h"

/* From a stack's coordinates to the bed's, which are in mm. */
struct bed {
    const struct machine *machine;
    double mm; /* in one of the stack's units */
    double shift[3];
    const struct tool *forced; /* lays every path, unless NULL */
};

/* What one nozzle lays of one page. */
struct bead_layer {
    int nozzle; /* an index into the machine's tools */
    double top;
    double height;
    double fullness; /* a bead's cross-section, as a share of its width times its height */
};

struct bed bed_place(const struct machine *machine, const struct stack_header *header,
                     enum unit unit, bool keeps_position);

/* Zero-initialise it. It keeps its memory from one page to the next. */
struct beads {
    struct bead_layer layers[MOST_TOOLS];
    struct paths paths[MOST_TOOLS]; /* of each layer, on the bed */
    int count;
};

/* The page is unpacked. Refuses a path that no nozzle can lay, or that is beyond the bed. */
bool beads_of_page(struct beads *beads, const struct bed *bed, const struct page *page,
                   struct error *err);

/* A lone line ends half a width short of its bead at each end, so it gets this much more. */
double bead_end_length(const struct paths *paths, const struct path *path);

void beads_free(struct beads *beads);

#endif
