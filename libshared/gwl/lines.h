/* Bare polylines in microns, and cutting them to a band. False means that memory ran out. */
#ifndef LITHOPIPE_GWL_LINES_H
#define LITHOPIPE_GWL_LINES_H

#include <stdbool.h>
#include <stddef.h>

/* Zero-initialise it. It keeps its memory when it is cleared. */
struct job_lines {
    size_t *ends; /* for each line, the index after its last point */
    size_t count;
    double (*points)[2];
    size_t point_count;
    size_t capacity;
    size_t point_capacity;
};

static inline size_t job_lines_start(const struct job_lines *lines, size_t line)
{
    return line > 0 ? lines->ends[line - 1] : 0;
}

void job_lines_clear(struct job_lines *lines);
bool job_lines_add_point(struct job_lines *lines, const double point[2]);

/* Makes a line of the points added since the last one, if there are any. */
bool job_lines_end(struct job_lines *lines);

bool job_lines_copy_line(const struct job_lines *lines, size_t line, struct job_lines *target);

/* What lies between low and high on an axis, in the same order and direction. */
bool job_lines_clip(const struct job_lines *lines, int axis, double low, double high,
                    struct job_lines *result);

void job_lines_free(struct job_lines *lines);

#endif
