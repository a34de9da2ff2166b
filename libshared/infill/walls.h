/* How thin a lattice gets, measured on one of its cells. */
#ifndef LITHOPIPE_INFILL_WALLS_H
#define LITHOPIPE_INFILL_WALLS_H

#include "infill/lattice.h"

struct walls {
    double thinnest;   /* a sheet's thickness, or a network's diameter at its necks */
    bool falls_apart;  /* a network has no necks at all */
    bool closes_pores; /* the void is in separate bubbles */
};

/* False without memory. */
bool walls_measure(const struct lattice *lattice, double density, bool is_sheet,
                   struct walls *walls);

#endif
