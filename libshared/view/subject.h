/* The stack that is being pictured, and what the styles of view share in reading it. */
#ifndef LITHOPIPE_VIEW_SUBJECT_H
#define LITHOPIPE_VIEW_SUBJECT_H

#include "stack/reader.h"
#include "view/view.h"

struct subject {
    struct stack_reader *reader;
    struct stack_reader *marks; /* or NULL */
    const struct view_request *request;
    const struct reporter *reporter;
    enum page_kind kind;
    enum unit unit;
    struct box box; /* the bounds with the pages' margin */

    struct page page; /* the newest, still packed */
    int page_count;
    double z_range[2]; /* of the pages so far */
    bool has_failed;
};

/* Free the subject whatever the result. */
bool subject_open(struct subject *subject, const char *path, struct error *err);

/* False at the end of the stack, and on an error, which sets has_failed. */
bool subject_next(struct subject *subject, struct error *err);

bool subject_unpack(const struct subject *subject, struct page *page, struct error *err);

/* The requested coordinate, or else the middle of the box. */
double subject_position(const struct subject *subject, int axis);

/* Moves the newest page into `nearest` if that is unused or lies further from z. */
void subject_keep_nearest(struct subject *subject, double z, struct page *nearest);

/* The z to show from above: the nearest page's, but in a carved stack the requested one if it has
 * it. */
double subject_plan_height(const struct subject *subject, const struct page *nearest);

/* After the last page: refuses a requested coordinate that the stack does not reach. */
bool subject_check_position(const struct subject *subject, int axis, struct error *err);

/*
 * The box that a panel of the page shows, with any textures that stick out of it. A sinogram's
 * pixels become squares of side 1.
 */
struct box subject_page_box(const struct subject *subject, struct page *page);

/* What the pages' pixels are, for a title. */
const char *subject_kind_name(const struct subject *subject);

void subject_free(struct subject *subject);

#endif
