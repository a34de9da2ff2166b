/* A laser job as a list of steps, checked as a whole before any of it is written. */
#ifndef LITHOPIPE_LASER_JOB_H
#define LITHOPIPE_LASER_JOB_H

#include "laser/beams.h"
#include "laser/scanner.h"
#include "mask/placement.h"

struct laser_format;

/* Some paths of one page, all for one beam, and perhaps the page's mask. Lengths are in mm. */
struct laser_step {
    int number; /* from 1 */
    int page;
    size_t first_path;
    size_t path_count;
    bool has_mask;

    double z; /* the top of what it cures */
    double depth;
    int beam;
    int level; /* of its power, in the format's steps */
    bool recoats;
    struct box extent; /* of its paths, on the bed */

    int scanned_before;     /* the index of the last earlier step with paths, or -1 */
    int labels[ROLE_COUNT]; /* from 1, for each beam, depth and speed; 0 for a role it lacks */
    long first_piece;       /* counted over the whole job */
    long piece_count;
};

/* Zero-initialise it. */
struct laser_job {
    const struct machine *machine;
    const struct laser_format *format;
    bool is_folder;
    bool keeps_position;
    struct beams beams;
    struct scanner scanner;

    struct box bounds; /* the stack's, on the bed */
    double mm;         /* in one of the stack's units */
    double shift[3];   /* from the model to the bed, in mm */

    struct laser_step *steps;
    size_t step_count;
    size_t step_capacity;
    int first_scanned; /* these two are indices of steps with paths, or -1 */
    int last_scanned;
    double thinnest;
    struct box extent; /* of all paths */
};

/* The steps of one file, of which the first and the last have paths. */
struct laser_file {
    const struct laser_step *first;
    const struct laser_step *last;
};

struct laser_file job_file_of(const struct laser_job *job, const struct laser_step *step);

/* Sets the shift and the bounds. */
void job_place(struct laser_job *job, const struct box *bounds, enum unit unit);

/* Copies the step's paths from its page onto the bed. They name no tool. */
bool job_place_paths(const struct laser_job *job, const struct laser_step *step,
                     const struct page *page, struct paths *placed, struct error *err);

/* Where a page's mask goes on the panel. Refuses pixels that are not the panel's. */
bool job_place_mask(const struct laser_job *job, const struct stack_header *header,
                    const struct layer *layer, struct placement *placement, struct error *err);

/* The number, from 1, of the thinnest layer that ends at the step's z. */
long job_layer_of(const struct laser_job *job, const struct laser_step *step);

/* Appends "step 12 z=0.24 tool=small recoat=0". */
void job_describe_step(const struct laser_job *job, const struct laser_step *step,
                       struct bytes *out);

void job_free(struct laser_job *job);

#endif
