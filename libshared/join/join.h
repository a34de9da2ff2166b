/* Makes one stack from the pages of others, in the order given. */
#ifndef LITHOPIPE_JOIN_JOIN_H
#define LITHOPIPE_JOIN_JOIN_H

#include "import/import.h"
#include "join/selection.h"
#include "stack/writer.h"

struct join_params {
    const char *const *paths; /* at least one */
    int path_count;
    struct selection selection; /* page numbers run on through all inputs */
    int packing;                /* an enum packing, or -1 for the kind's own */
    struct import_request import;
};

/* The names of enum packing, with NULL after them. */
extern const char *const join_packing_names[];

/* If the first input is a folder, a PNG or another program's TIFF, all are imported. */
bool join_stacks(const struct join_params *params, const struct destination *destination,
                 struct error *err);

#endif
