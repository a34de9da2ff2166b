/* Bare polylines in microns, and cutting them to a band. False means that memory ran out. */
#ifndef LITHOPIPE_GWL_LINES_H
#define LITHOPIPE_GWL_LINES_H

#include <stdbool.h>
#include <stddef.h>

/* Zero-initialise it. It keeps its memory when it is cleared. */
struct lines {
    size_t *ends; /* for each line, the index after its last point */
    size_t count;
    double (*points)[2];
    size_t point_count;
    size_t capacity;
    size_t point_capacity;
};

static inline size_t lines_start(const struct lines *lines, size_t line)
{
    return line > 0 ? lines->ends[line - 1] : 0;
}

void lines_clear(struct lines *lines);
bool lines_add_point(struct lines *lines, const double point[2]);

/* Makes a line of the points added since the last one, if there are any. */
bool lines_end(struct lines *lines);

bool lines_copy_line(const struct lines *lines, size_t line, struct lines *target);

/* What lies between low and high on an axis, in the same order and direction. */
bool lines_clip(const struct lines *lines, int axis, double low, double high, struct lines *result);

void lines_free(struct lines *lines);

#endif
