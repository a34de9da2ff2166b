/* Compares a print with its design, voxel by voxel. */
#ifndef LITHOPIPE_COMPARE_COMPARE_H
#define LITHOPIPE_COMPARE_COMPARE_H

#include "stack/writer.h"

/* A share that is NAN sets no limit. */
struct compare_limits {
    double min_filled;
    double max_excess;
    double min_iou;
    struct length max_error;
};

struct compare_request {
    const char *design_path;
    const char *print_path;
    struct length skin;
    struct compare_limits limits;
    bool wants_json;
    const char *picture_path; /* these two may be NULL */
    const char *marks_path;
};

/* The report goes to the destination. A limit that is not met fails only after all is written. */
bool compare_stacks(const struct compare_request *request, const struct destination *destination,
                    struct error *err);

#endif
