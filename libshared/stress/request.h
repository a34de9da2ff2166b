/* What the user asks of voxstress. Forces are in N, and stresses in MPa. */
#ifndef LITHOPIPE_STRESS_REQUEST_H
#define LITHOPIPE_STRESS_REQUEST_H

#include "base/error.h"
#include "base/length.h"

enum {
    MOST_CONDITIONS = 64,
    NO_FACE = -1
};

enum stress_field {
    FIELD_MISES,
    FIELD_UX,
    FIELD_UY,
    FIELD_UZ,
    FIELD_DISPLACEMENT
};

/* In the order of enum stress_field, with NULL after them. */
extern const char *const stress_field_names[];

/* A support or a load, in the model's axes. */
struct condition {
    const char *option; /* this and the text are for messages */
    const char *text;
    int face;             /* 2 * axis, plus 1 for the high end; or NO_FACE for the box */
    struct length box[6]; /* the low corner, then the high one */
    bool is_load;
    double force[3];        /* in all */
    struct length moves[3]; /* of a support, which leaves an axis free if its move is not given */
};

struct stress_request {
    double young;
    double poisson;
    struct condition conditions[MOST_CONDITIONS];
    int condition_count;
    double density;    /* g/cm³; NAN for no weight */
    double gravity[3]; /* m/s² */
    int field;
    int coarsening;
    double tolerance;
    int most_iterations;
    const char *report_path;
};

struct stress_request stress_defaults(void);

/* Each adds to a struct stress_request, which keeps the text. WHERE is a face or six lengths. */
bool stress_parse_fix(const char *text, void *request, struct error *err);  /* WHERE[:AXES] */
bool stress_parse_move(const char *text, void *request, struct error *err); /* WHERE:UX,UY,UZ */
bool stress_parse_load(const char *text, void *request, struct error *err); /* WHERE:FX,FY,FZ */

#endif
