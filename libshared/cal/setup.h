/* What the user asks of calopt, and all that follows from it before the first slice. */
#ifndef LITHOPIPE_CAL_SETUP_H
#define LITHOPIPE_CAL_SETUP_H

#include "base/reporter.h"
#include "cal/light.h"
#include "machine/machine.h"
#include "radon/ramp.h"
#include "stack/reader.h"

/* The dose that cures. It sets the scale of every value. */
#define CURING_LEVEL 0.85

enum cal_method {
    METHOD_BAND,
    METHOD_KELLY,
    METHOD_OSMO
};

enum kelly_response {
    RESPONSE_HARD,
    RESPONSE_DOUBLE,
    RESPONSE_SIGMOID
};

enum kelly_start {
    START_CLIPPED,
    START_OFFSET
};

/* In the order of their enums, with NULL after them. */
extern const char *const cal_method_names[];
extern const char *const kelly_response_names[];
extern const char *const kelly_start_names[];

struct cal_request {
    const struct profile_request *machine; /* its name is NULL for none */
    int angles;
    double span;
    int method;
    int iterations;
    double peak; /* the brightest pixel, over what a dose of 1 on the axis takes; NAN for usual */

    double gap;   /* band */
    int response; /* this and the next four: kelly */
    int start;
    double softness;
    double step;
    double cutoff;

    /* These go over the machine's, unless they are NAN, not given, or -1. */
    struct length vial;
    struct length blur;
    double attenuation;
    double resin_index;
    double bath_index;
    double gamma;
    int motion; /* 0 for steady and 1 for stepped */

    const char *insert_path;
    const char *dose_path;
    const char *report_path;
    const char *histogram_path;
    double memory; /* in bytes; 0 for half of what the system allows */
};

struct cal_request cal_defaults(void);

/* Zero-initialise it, and free it whatever the result. */
struct cal_setup {
    const struct cal_request *request;
    struct machine machine;
    bool has_machine;
    struct optics optics;   /* in the stack's unit */
    struct sinogram frames; /* all of them, as they are written */
    struct sinogram pixels; /* the projector's; the same columns, unless the stack is coarser */
    double curve[GREY_LEVELS];
    struct axial_exposure exposure; /* with a machine */
    double usable_radius;

    struct grid grid;    /* the stack's pixels, over the whole vial */
    int stack_corner[2]; /* the column and row there of the stack's first pixel */
    struct tile_choice *vial_pixels;
    size_t vial_pixel_count;
    struct light_model light;
    struct ramp_filter ramp; /* for kelly */
};

/* Call it before the first read: it may look through the stack and rewind it. */
bool cal_setup_create(struct cal_setup *setup, const struct cal_request *request,
                      struct stack_reader *reader, const struct reporter *reporter,
                      struct error *err);
void cal_setup_free(struct cal_setup *setup);

#endif
