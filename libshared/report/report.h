/* One HTML page about a job, which needs no network. See stackreport(1). */
#ifndef LITHOPIPE_REPORT_REPORT_H
#define LITHOPIPE_REPORT_REPORT_H

#include "stack/writer.h"

enum {
    REPORT_MOST_PICTURES = 8
};

/* Any path but the design's may be NULL. */
struct report_request {
    const char *name;
    const char *design_path;
    const char *plan_path;
    const char *print_path;
    const char *verdict_path;
    const char *time_path;
    const char *findings_path;
    const char *log_path;
    const char *picture_paths[REPORT_MOST_PICTURES];
    int picture_count;
};

/* An option parser, whose target is the request. */
bool report_parse_picture(const char *text, void *target, struct error *err);

bool report_write(const struct report_request *request, const struct destination *destination,
                  struct error *err);

#endif
