/*
 * One value for each of a group of slices. All slices share their geometry, so one vector
 * instruction serves the group. A lane's result never depends on what the others hold.
 */
#ifndef LITHOPIPE_RADON_LANES_H
#define LITHOPIPE_RADON_LANES_H

#include <stddef.h>

#include "base/error.h"

enum {
    LANES = 16
};

/* For sums that must stay in registers, which a loop over the lanes does not give. */
typedef float half_lanes __attribute__((vector_size(LANES / 2 * sizeof(float))));

struct lanes {
    union {
        _Alignas(64) float of[LANES];
        half_lanes halves[2];
    };
};

/* NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a name to declare */
#define EACH_LANE(lane) _Pragma("omp simd") for (int lane = 0; lane < LANES; lane++)

/* Zero-initialise it. */
struct lane_array {
    struct lanes *at;
    size_t capacity;
};

/* Makes room for `count`. If it has to grow, it loses its content and is all zero. */
bool lanes_reserve(struct lane_array *array, size_t count, struct error *err);
void lanes_clear(struct lanes *values, size_t count);
void lanes_free(struct lane_array *array);

#endif
