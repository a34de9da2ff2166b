/* Finds, reports and mends what would spoil a print. See docs/checking.md. */
#ifndef LITHOPIPE_CHECK_CHECK_H
#define LITHOPIPE_CHECK_CHECK_H

#include "stack/writer.h"

enum check {
    CHECK_ISLANDS,
    CHECK_LOOSE,
    CHECK_CAVITIES,
    CHECK_CUPS,
    CHECK_THIN,
    CHECK_GAPS,
    CHECK_ALL
};

struct check_request {
    enum check check;
    struct length size; /* thin and gaps; for CHECK_ALL they run only if it is given */
    bool is_3d;         /* thin and gaps by a ball */
    bool fixes;
    bool is_json;
    bool is_strict;
    const char *report_path;
    const char *marks_path;
    int min_voxels;
};

/* The destination gets the report, or with `fixes` the mended stack. The two paths may be NULL. */
bool check_run(const char *stack_path, const struct check_request *request,
               const struct destination *destination, struct error *err);

#endif
