/* What galvocal does with files. */
#ifndef LITHOPIPE_GALVO_ACTIONS_H
#define LITHOPIPE_GALVO_ACTIONS_H

#include "base/reporter.h"

struct galvo_request {
    const char *calibration_path;
    const char *table_path; /* a report may have none */
    const char *output_path;
    const char *picture_path; /* may be NULL */
    int model;                /* an enum galvo_model */
    bool keeps_wild;
    bool wants_json;
    double max_error; /* of a check point, or NAN */
    const struct reporter *reporter;
};

bool galvo_run_fit(const struct galvo_request *request, struct error *err);
bool galvo_run_drift(const struct galvo_request *request, struct error *err);
bool galvo_run_map(const struct galvo_request *request, struct error *err);

/* Writes the report, even if it then fails for a check point's error. */
bool galvo_run_report(const struct galvo_request *request, struct error *err);

#endif
