/*
 * Tells the filled part from its loose fragments. What stays is all that joins the skin or the
 * solid levels, and the largest piece in each body of the part. False means that memory ran out.
 */
#ifndef LITHOPIPE_INFILL_LOOSE_H
#define LITHOPIPE_INFILL_LOOSE_H

#include "regions/components.h"

/* Zero-initialise it. */
struct sieve {
    struct components pieces; /* the chosen ones stay */
    struct components bodies;
    uint32_t *homes; /* for each region of each page of the pieces, that of the bodies around it */
    size_t home_count;
    size_t home_capacity;

    /* After sieve_finish. */
    size_t lost_bodies; /* that lie wholly in a pore */
    size_t loose_count;
    uint64_t loose_voxels;
    const struct component *largest_loose;
    bool *loose_pages; /* whether a fragment reaches each page */
};

/* `shell` is the part less its core, and `filled` is the shell and the lattice. */
bool sieve_add(struct sieve *sieve, const struct runs *part, const struct runs *shell,
               const struct runs *filled);
bool sieve_finish(struct sieve *sieve);

/* Leaves it as if new. */
void sieve_free(struct sieve *sieve);

#endif
