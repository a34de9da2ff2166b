/* Compares the carved layers with the input, to find what no voxel reaches. */
#ifndef LITHOPIPE_MLM_AUDIT_H
#define LITHOPIPE_MLM_AUDIT_H

#include "mlm/carver.h"
#include "stack/writer.h"

/* Set the members down to the gap, leave the rest zero, and free the writer. */
struct audit {
    struct layer input;         /* the first, on the carver's grid */
    const struct pass *finest;  /* the last pass */
    double surface_error;       /* of adaptive layers, or 0 */
    struct stack_writer *marks; /* may be NULL */

    int next_section;
    struct tally unreached;
    struct runs done;
    struct page page;
};

/* Takes the sections for which all layers are known, given that those below a height are. */
bool audit_below(struct audit *audit, struct carver *carver, double height, struct error *err);

void audit_free(struct audit *audit);

#endif
