/* Reads the job of a laser printer, a file or a folder, as a stream of the lines that it cures. */
#ifndef LITHOPIPE_SCANREAD_SCAN_H
#define LITHOPIPE_SCANREAD_SCAN_H

#include "scanread/list.h"

/* In the machine's mm. It is where the middle of the tool's pattern goes. */
struct scan_line {
    double from[2];
    double to[2];
    double bottom;
    double top;
    double width;
    const struct tool *tool;
};

/* Zero-initialise it, and free its items. */
struct scan_lines {
    struct scan_line *items;
    size_t count;
    size_t capacity;
};

struct scan_request {
    const char *path; /* "-" is standard input */
    bool is_folder;
    const struct machine *machine;
    const char *calibration_path; /* NULL for an ideal scanner */
    const char *tool_name;        /* for a job that names none; may be NULL */
    double layer;                 /* in mm, for a job that has no heights */
};

struct scan;

/* Whether a file that starts so is LaserShark, ILDA, CLI or G-code. */
bool scan_is_job(const uint8_t *start, size_t size);

/* Free the scan whatever the result. Errors name the file, and the line or frame. */
bool scan_open(struct scan **scan, const struct scan_request *request, struct error *err);

/* Replaces the lines with the next few, mostly of one height. There are none after the last. */
bool scan_next(struct scan *scan, struct scan_lines *lines, struct error *err);

/* It has no rows unless the job is a folder. */
const struct list *scan_list(const struct scan *scan);

/* Gives out the warnings, once all has been read. */
void scan_report(struct scan *scan, const struct reporter *reporter);

/* NULL-safe. */
void scan_free(struct scan *scan);

#endif
