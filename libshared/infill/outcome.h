/* What came of the infill, as warnings and as a report. */
#ifndef LITHOPIPE_INFILL_OUTCOME_H
#define LITHOPIPE_INFILL_OUTCOME_H

#include "infill/filling.h"

/* Refuses a lattice that has come apart in this part. */
bool outcome_check(const struct filling *filling, struct error *err);

void outcome_tell(const struct filling *filling, const struct infill_request *request,
                  const char *stack_name);
void outcome_report(const struct filling *filling, struct bytes *out);

#endif
