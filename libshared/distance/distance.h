/* Turns a stack into its signed Euclidean distance field, positive inside. See sdf(1). */
#ifndef LITHOPIPE_DISTANCE_DISTANCE_H
#define LITHOPIPE_DISTANCE_DISTANCE_H

#include "stack/writer.h"

struct distance_params {
    bool is_2d;
    bool is_subvoxel;
    struct length limit;
    double memory; /* in bytes; 0 takes it from the system's limits */
};

/* The path "-" is standard input. */
bool distance_field(const char *path, const struct distance_params *params,
                    const struct destination *destination, struct error *err);

#endif
