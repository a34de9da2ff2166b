/* Gives each page of a stack the paths that print it. See hatch(1). */
#ifndef LITHOPIPE_HATCH_HATCH_H
#define LITHOPIPE_HATCH_HATCH_H

#include "hatch/planner.h"
#include "machine/profile.h"
#include "machine/tool.h"
#include "stack/writer.h"

#define HATCH_MOST_OVERLAP 0.95
#define HATCH_MOST_CONTOURS 100000

/* A length that is not given follows from each page's tool. */
struct hatch_request {
    const struct profile_request *machine;
    const char *tool; /* or NULL */
    struct length width;
    struct length spacing;
    struct length tolerance;
    double overlap;    /* the share of the width by which lines overlap, or NAN; a spacing wins */
    bool is_for_laser; /* whose lines overlap by more; hatch_stack finds this out itself */
    double angle;
    double turn;
    int contours;
    int fill; /* an enum fill_pattern */

    /* For FILL_MASK. */
    struct length projector_pixel[2];
    struct length mask_inset;
    struct length mask_overlap;
};

/* The request when no option is given. */
struct hatch_request hatch_defaults(void);

/* For a tool of this width, unless the request has a width of its own. */
double hatch_spacing(const struct hatch_request *request, enum unit unit, double width);

/* For a layer of a part that begins at z = bottom. The style points to the tool's name. */
bool hatch_choose_style(const struct hatch_request *request, const struct layer *layer,
                        double bottom, const struct tool *tool, struct hatch_style *style,
                        struct error *err);

bool hatch_stack(const char *path, const struct hatch_request *request,
                 const struct destination *destination, struct error *err);

#endif
