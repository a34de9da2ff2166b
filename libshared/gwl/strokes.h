/* Bare polylines in microns, and cutting them to a band. False means that memory ran out. */
#ifndef LITHOPIPE_GWL_STROKES_H
#define LITHOPIPE_GWL_STROKES_H

#include <stdbool.h>
#include <stddef.h>

/* Zero-initialise it. It keeps its memory when it is cleared. */
struct strokes {
    size_t *ends; /* for each line, the index after its last point */
    size_t count;
    double (*points)[2];
    size_t point_count;
    size_t capacity;
    size_t point_capacity;
};

static inline size_t strokes_start(const struct strokes *lines, size_t line)
{
    return line > 0 ? lines->ends[line - 1] : 0;
}

void strokes_clear(struct strokes *lines);
bool strokes_add_point(struct strokes *lines, const double point[2]);

/* Makes a line of the points added since the last one, if there are any. */
bool strokes_end(struct strokes *lines);

bool strokes_copy_line(const struct strokes *lines, size_t line, struct strokes *target);

/* What lies between low and high on an axis, in the same order and direction. */
bool strokes_clip(const struct strokes *lines, int axis, double low, double high,
                  struct strokes *result);

void strokes_free(struct strokes *lines);

#endif
