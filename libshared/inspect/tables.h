/* Tab-separated listings of a stack, each under a header line. */
#ifndef LITHOPIPE_INSPECT_TABLES_H
#define LITHOPIPE_INSPECT_TABLES_H

#include "base/output.h"
#include "inspect/summary.h"

/* A line for each page, from a summary that kept its layers. */
bool table_of_layers(const struct summary *summary, enum page_kind kind, struct output *output,
                     struct error *err);

/* A line for each surface sample of the pages still to be read, in model coordinates. */
bool table_of_samples(struct stack_reader *reader, struct output *output, struct error *err);

/* A line for each point of each path. */
bool table_of_paths(struct stack_reader *reader, struct output *output, struct error *err);

#endif
