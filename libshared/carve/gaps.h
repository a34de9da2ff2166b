/* Finds a height at which a job prints nothing, though it prints below and above. */
#ifndef LITHOPIPE_CARVE_GAPS_H
#define LITHOPIPE_CARVE_GAPS_H

#include <stddef.h>

#include "base/error.h"

struct height_range {
    double bottom;
    double top;
};

/* Zero-initialise it. */
struct gap_search {
    struct height_range *layers;
    size_t count;
    size_t capacity;
};

/* In any order. */
bool gap_search_add(struct gap_search *search, double bottom, double top, struct error *err);

/* The lowest gap of over half the layer above it, which rounding cannot explain; false if none. */
bool gap_search_find(struct gap_search *search, struct height_range *gap);

void gap_search_free(struct gap_search *search);

#endif
