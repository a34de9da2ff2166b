/* Keeps a job's polylines in a scratch file, so that memory follows one layer and not the part. */
#ifndef LITHOPIPE_GWL_SPOOL_H
#define LITHOPIPE_GWL_SPOOL_H

#include <stdint.h>

#include "base/error.h"
#include "gwl/lines.h"

/* Lines of one tool at one height. */
struct sheet {
    int tool;
    bool removes;
    double z;

    uint64_t offset; /* these are the spool's */
    size_t line_count;
    size_t point_count;
};

struct sheets {
    struct sheet *items;
    size_t count;
    size_t capacity;
};

/* Zero-initialise it. */
struct line_spool {
    bool is_open;
    int descriptor;
    uint64_t size;
};

bool sheets_append(struct sheets *sheets, const struct sheet *sheet, struct error *err);

/* Stores the lines and lists a sheet for them, like the given one. Does nothing for no lines. */
bool line_spool_store(struct line_spool *spool, const struct job_lines *lines,
                      const struct sheet *like, struct sheets *sheets, struct error *err);
bool line_spool_load(const struct line_spool *spool, const struct sheet *sheet,
                     struct job_lines *lines, struct error *err);
void line_spool_free(struct line_spool *spool);

#endif
