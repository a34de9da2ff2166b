/* What a carved job is compared with: its solid, hatched and timed with the finest tool alone. */
#ifndef LITHOPIPE_TIMING_BASELINE_H
#define LITHOPIPE_TIMING_BASELINE_H

#include "timing/report.h"

/* Whether the stack is not carved, and is written with the finest tool already. */
bool baseline_is_itself(const struct timed_job *timed, const struct stack_reader *reader);

/* Rewinds the reader. Zero-initialise the baseline, and free its job whatever the result. */
bool baseline_time(const struct timed_job *timed, const struct tool_request *request,
                   struct stack_reader *reader, struct timed_job *baseline, struct error *err);

#endif
