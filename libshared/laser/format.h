/* What a file format for a laser has to do. */
#ifndef LITHOPIPE_LASER_FORMAT_H
#define LITHOPIPE_LASER_FORMAT_H

#include "laser/job.h"
#include "laser/sweeps.h"

enum {
    PIECE_MOST_SAMPLES = 65535 /* a frame of ILDA */
};

/* A sampled format gets a step in pieces. Any other gets all its paths in one. */
struct piece {
    const struct laser_step *step;
    long index; /* from 0 within the step */
    const struct sample *samples;
    int sample_count;
    const struct paths *paths; /* on the bed */
};

static inline bool piece_is_last(const struct piece *piece)
{
    return piece->index + 1 >= piece->step->piece_count;
}

struct laser_format {
    const char *name;
    const char *extension;
    bool is_binary;
    bool is_calibrated;
    int highest_code; /* of a mirror; 0 unless the format is sampled */
    long most_pieces; /* in a file; 0 for no limit */

    /* How many steps make full power, or NULL if the format has no power. */
    int (*power_levels)(const struct laser_printer *printer);

    /* These append, and may run on many threads at once. `begin` may be NULL. */
    void (*begin)(const struct laser_job *job, const struct laser_file *file, struct bytes *out);
    bool (*encode)(const struct laser_job *job, const struct piece *piece, struct bytes *out,
                   struct error *err);
    void (*end)(const struct laser_job *job, const struct laser_file *file, struct bytes *out);
};

extern const struct laser_format lasershark_format;
extern const struct laser_format ilda_format;
extern const struct laser_format layer_interface_format;
extern const struct laser_format laser_gcode_format;

#endif
