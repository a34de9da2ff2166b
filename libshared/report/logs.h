/* What the tools said while a job was made, sorted into lists for the report. */
#ifndef LITHOPIPE_REPORT_LOGS_H
#define LITHOPIPE_REPORT_LOGS_H

#include "base/bytes.h"

/* Zero-initialise it. Each member is HTML. */
struct logs {
    struct bytes commands; /* lines that begin with "$ " */
    struct bytes warnings; /* list items, each only once */
    struct bytes notes;    /* all other lines */
};

bool logs_add_file(struct logs *logs, const char *path, struct error *err);
void logs_free(struct logs *logs);

#endif
