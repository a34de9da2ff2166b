/* How long a head takes, speeding up and slowing down at one rate. Units are mm and seconds. */
#ifndef LITHOPIPE_NOZZLE_MOTION_H
#define LITHOPIPE_NOZZLE_MOTION_H

#include "machine/nozzles.h"

/* From rest to rest. */
double motion_seconds(const struct nozzle_printer *printer, double length, double speed);

/* The same along a path, slowing for its corners. `speeds` has room for each of its points. */
double motion_path_seconds(const struct nozzle_printer *printer, const struct paths *paths,
                           const struct path *path, double speed, double *speeds);

#endif
