/* What the user asks of the octree. */
#ifndef LITHOPIPE_OCTREE_REQUEST_H
#define LITHOPIPE_OCTREE_REQUEST_H

#include "base/error.h"
#include "base/length.h"

enum {
    OCTREE_MOST_LEVELS = 10
};

struct octree_limit {
    double value;
    bool is_percent; /* of the field's peak */
};

/* Zero-initialise it. Lists start at level 1, and one value stands for all levels. */
struct octree_request {
    int levels;
    struct length finest;

    struct length depths[OCTREE_MOST_LEVELS - 1];
    int depth_count;

    const char *stress_path;
    struct octree_limit limits[OCTREE_MOST_LEVELS - 1];
    int limit_count;

    const char *report_path;
    bool wants_json;
};

/* Option parsers, whose target is the request. */
bool octree_parse_depths(const char *text, void *target, struct error *err);
bool octree_parse_limits(const char *text, void *target, struct error *err);

#endif
