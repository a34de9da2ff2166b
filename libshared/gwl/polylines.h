/* Bare polylines in microns, and cutting them to a band. False means that memory ran out. */
#ifndef LITHOPIPE_GWL_POLYLINES_H
#define LITHOPIPE_GWL_POLYLINES_H

#include <stdbool.h>
#include <stddef.h>

/* Zero-initialise it. It keeps its memory when it is cleared. */
struct polylines {
    size_t *ends; /* for each line, the index after its last point */
    size_t count;
    double (*points)[2];
    size_t point_count;
    size_t capacity;
    size_t point_capacity;
};

static inline size_t polylines_start(const struct polylines *lines, size_t line)
{
    return line > 0 ? lines->ends[line - 1] : 0;
}

void polylines_clear(struct polylines *lines);
bool polylines_add_point(struct polylines *lines, const double point[2]);

/* Makes a line of the points added since the last one, if there are any. */
bool polylines_end(struct polylines *lines);

bool polylines_copy_line(const struct polylines *lines, size_t line, struct polylines *target);

/* What lies between low and high on an axis, in the same order and direction. */
bool polylines_clip(const struct polylines *lines, int axis, double low, double high,
                    struct polylines *result);

void polylines_free(struct polylines *lines);

#endif
