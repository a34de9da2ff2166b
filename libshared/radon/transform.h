/* All that radon does: slices to sinograms, and back. */
#ifndef LITHOPIPE_RADON_TRANSFORM_H
#define LITHOPIPE_RADON_TRANSFORM_H

#include "stack/writer.h"

enum {
    RADON_MOST_ANGLES = 36000
};

struct forward_request {
    int angles;
    double span;        /* degrees */
    struct length vial; /* the page's diagonal unless it is given */
};

struct back_request {
    bool filters;
    double cutoff;         /* of the filter, as a share of the Nyquist frequency */
    const char *like_path; /* NULL for the grid that the sinogram was made from */
};

/* Line integrals. A mask counts as 1 where it is solid, and grey by its coverage. */
bool radon_forward(const char *path, const struct forward_request *request,
                   const struct destination *destination, struct error *err);

/* The mean over the angles. */
bool radon_back(const char *path, const struct back_request *request,
                const struct destination *destination, struct error *err);

#endif
