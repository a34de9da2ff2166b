/* printtime's findings, for people and as JSON. printtime(1) lists the keys. */
#ifndef LITHOPIPE_TIMING_REPORT_H
#define LITHOPIPE_TIMING_REPORT_H

#include "nozzle/head.h"
#include "timing/vat.h"

/* One job's time on any printer. Lengths are in microns. */
struct time_sheet {
    const struct machine *machine; /* NULL for none */
    const struct tools *tools;
    double scale; /* microns in the stack's unit */
    size_t block_count;
    struct job_cost cost;
    const struct vat_job *vat; /* NULL but for a laser or hybrid printer */
    const struct head *head;   /* NULL but for a filament printer */
};

/* The baseline is the same part with the finest tool alone, or NULL if that is not known. */
void timing_report(const struct time_sheet *timed, const struct time_sheet *baseline,
                   enum unit unit, bool wants_json, struct bytes *out);

#endif
