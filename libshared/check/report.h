/* A survey's findings in words. docs/checking.md describes the JSON, which is a contract. */
#ifndef LITHOPIPE_CHECK_REPORT_H
#define LITHOPIPE_CHECK_REPORT_H

#include "check/survey.h"

void report_as_text(const struct survey *survey, struct bytes *out);
void report_as_json(const struct survey *survey, struct bytes *out);

/* Such as "2 islands, 0 loose pieces", for the checks from `first` up to `end` that have run. */
void report_counts(const struct survey *survey, enum check first, enum check end,
                   struct bytes *out);

#endif
