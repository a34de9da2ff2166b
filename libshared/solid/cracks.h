/* Closing seams whose two sides were meant to meet: vertices a hair apart, and T-junctions. */
#ifndef LITHOPIPE_SOLID_CRACKS_H
#define LITHOPIPE_SOLID_CRACKS_H

#include "solid/solid.h"
#include "solid/surface.h"

enum mending {
    WELD_VERTICES,
    STITCH_T_JUNCTIONS
};

struct crack_limits {
    enum mending mending;
    double width;         /* as a share of the mesh's diagonal */
    double share_of_edge; /* and of the open edges there, so that small holes do not collapse */
};

/* Changes only the rims of holes, and builds the surface again if it did. */
bool cracks_close(struct surface *surface, const struct crack_limits *limits,
                  struct solid_report *report, struct error *err);

#endif
