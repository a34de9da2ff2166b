/* The height of what a filament printer has laid, against which its head is tested. In mm. */
#ifndef LITHOPIPE_SCANREAD_RELIEF_H
#define LITHOPIPE_SCANREAD_RELIEF_H

#include "machine/machine.h"

/* Zero-initialise it. */
struct relief {
    const struct nozzle_printer *printer;
    double pitch;
    int counts[2];  /* whole tiles of cells */
    float *heights; /* for each cell */
    float *peaks;   /* for each tile */
    double highest;
};

/* False without memory. */
bool relief_open(struct relief *relief, const struct machine *machine);

void relief_add(struct relief *relief, const double from[3], const double to[3], double width);

/* Whether the nozzle's tip, its cone or the head above that hits something, and if so where. */
bool relief_is_hit(const struct relief *relief, const struct nozzle *nozzle, const double from[3],
                   const double to[3], double place[3]);

void relief_free(struct relief *relief);

#endif
