/* The beam's motion in whole ticks of a sample clock, for formats that have only samples. */
#ifndef LITHOPIPE_LASER_SWEEPS_H
#define LITHOPIPE_LASER_SWEEPS_H

#include "laser/beams.h"
#include "laser/scanner.h"

/* Sample k, from 1, is k / count of the way along. Only the last may be elsewhere. */
struct sweep {
    double from[2];
    double to[2];
    double last[2];
    int64_t count;
    bool is_lit;
};

/* Zero-initialise it. */
struct sweeps {
    struct sweep *items;
    size_t count;
    size_t capacity;
    int64_t skipped; /* samples of the first sweep that are not part of this */
    int64_t sample_count;

    double place[2]; /* where the beam was left */
    bool has_place;  /* else the mirrors are at rest, in the middle of the field */
};

/* Replaces the sweeps with those for the paths, going on from where the beam was left. */
bool sweeps_plan(struct sweeps *sweeps, const struct paths *paths, const struct beam *beam,
                 const struct laser_printer *printer, struct error *err);

struct sweep_cursor {
    size_t index;
    int64_t done; /* of that sweep's samples */
};

/* Copies up to `most` samples' worth, and moves the cursor past them. */
bool sweeps_cut(const struct sweeps *sweeps, struct sweep_cursor *cursor, int64_t most,
                struct sweeps *part, struct error *err);

struct sample {
    uint16_t codes[2];
    uint16_t is_lit;
    uint16_t unused; /* so that a sample is copied and compared as one word */
};

/* Fills sample_count samples, with codes from 0 to the highest. Refuses a lit one out of reach. */
bool sweeps_sample(const struct sweeps *sweeps, const struct scanner *scanner, int highest_code,
                   struct sample *samples, struct error *err);

void sweeps_free(struct sweeps *sweeps);

#endif
