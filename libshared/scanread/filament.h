/* Reads the G-code of a filament printer, in Marlin's dialect, as a stream of beads. */
#ifndef LITHOPIPE_SCANREAD_FILAMENT_H
#define LITHOPIPE_SCANREAD_FILAMENT_H

#include "scanread/scan.h"

struct filament_job;

/* These are as their namesakes in scan.h. */
bool filament_open(struct filament_job **job, const char *path, const struct machine *machine,
                   struct error *err);
bool filament_next(struct filament_job *job, struct scan_lines *lines, struct error *err);
void filament_report(struct filament_job *job, const struct reporter *reporter);
void filament_free(struct filament_job *job);

#endif
