/* How much memory the process may use, and how many threads fit in it. */
#ifndef LITHOPIPE_BASE_BUDGET_H
#define LITHOPIPE_BASE_BUDGET_H

#include "base/conveyor.h"

/* Reads bytes, with an optional K, M, G or T for powers of 1024, as in "512M" or "1.5GiB". */
bool budget_parse(const char *text, double *bytes, struct error *err);

/* Half the least of the physical memory, the resource limits and the control group's limit. */
double budget_default(void);

/* Runs the conveyor on as many of the threads as fit in `bytes`, and at least on one. */
bool budget_run(const struct conveyor *conveyor, double bytes, double bytes_per_thread,
                struct error *err);

#endif
