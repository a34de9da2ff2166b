/* A stack's summary as text. The JSON keys are a contract; stackinfo(1) lists them. */
#ifndef LITHOPIPE_INSPECT_DESCRIBE_H
#define LITHOPIPE_INSPECT_DESCRIBE_H

#include "inspect/summary.h"

void describe_plainly(const struct stack_reader *reader, const struct summary *summary,
                      struct bytes *out);
void describe_as_json(const struct stack_reader *reader, const struct summary *summary,
                      struct bytes *out);

#endif
