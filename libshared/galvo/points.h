/* The CSV files of places and angles. */
#ifndef LITHOPIPE_GALVO_POINTS_H
#define LITHOPIPE_GALVO_POINTS_H

#include "base/bytes.h"
#include "galvo/calibration.h"

#define GALVO_HEADER "x,y,alpha,beta\n"

struct galvo_point {
    double place[2];
    double angles[2];
    int line;
};

/* Zero-initialise it, and free its items. */
struct galvo_points {
    struct galvo_point *items;
    size_t capacity;
    int count;
};

/* Reads at least one row. If there is a calibration, every place must lie in its area. */
bool galvo_points_read(struct galvo_points *points, const char *path,
                       const struct calibration *calibration, struct error *err);

/* Reads places, and appends the table of them and their angles. */
bool galvo_points_map(const struct calibration *calibration, const char *path, struct bytes *out,
                      struct error *err);

/* Says that the point's angles are not those expected, and what may have gone wrong. */
void galvo_point_accuse(const struct galvo_point *point, const double expected[2],
                        struct error *err);

#endif
