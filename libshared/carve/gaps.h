/* Finds a height at which a job prints nothing, though it prints below and above. */
#ifndef LITHOPIPE_CARVE_GAPS_H
#define LITHOPIPE_CARVE_GAPS_H

#include <stddef.h>

#include "base/error.h"
#include "base/length.h"
#include "base/reporter.h"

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

/* Warns of the lowest gap of over half the layer above it, which rounding cannot explain. */
void gap_search_warn(struct gap_search *search, const char *name, enum unit unit,
                     const struct reporter *reporter);

void gap_search_free(struct gap_search *search);

#endif
