/* What the user asks of the infill. */
#ifndef LITHOPIPE_INFILL_REQUEST_H
#define LITHOPIPE_INFILL_REQUEST_H

#include "base/error.h"
#include "base/length.h"

enum surface_type {
    SURFACE_P,
    SURFACE_D,
    SURFACE_G,
    SURFACE_IWP
};

/* In the order of enum surface_type, with NULL after them. */
extern const char *const surface_type_names[];

/* Zero-initialise it. Pairs hold the values at grade 0 and at grade 1, which may be the same. */
struct infill_request {
    enum surface_type types[2];
    struct length cells[2];
    double densities[2];
    bool is_sheet;
    bool relaxes;

    struct length skin;
    int from_level; /* -1 unless the input is an octree */

    const char *grade; /* x, y, z, levels, the path of a field, or NULL */
    struct length range[2];

    struct length least_wall;
    bool keeps_loose;
    const char *report_path;
};

/* Option parsers, whose target is the request. */
bool infill_parse_types(const char *text, void *target, struct error *err);
bool infill_parse_cells(const char *text, void *target, struct error *err);
bool infill_parse_densities(const char *text, void *target, struct error *err);
bool infill_parse_range(const char *text, void *target, struct error *err);

/* The grade's axis from 0 to 2, or -1 if it is not one. */
int infill_grade_axis(const struct infill_request *request);
bool infill_follows_levels(const struct infill_request *request);

/* NULL unless the grade is a field. */
const char *infill_field_path(const struct infill_request *request);

/* Refuses options that contradict each other or would do nothing. */
bool infill_check_request(const struct infill_request *request, struct error *err);

#endif
