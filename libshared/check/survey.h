/*
 * What the checks find in a stack. Each check makes a mask of candidates for every page. Their
 * components are then judged, and the findings are those that end up chosen.
 *
 * Solid and void both connect through faces only, so a diagonal contact neither holds nor drains.
 */
#ifndef LITHOPIPE_CHECK_SURVEY_H
#define LITHOPIPE_CHECK_SURVEY_H

#include "check/check.h"
#include "check/tape.h"
#include "morph/flow.h"
#include "regions/components.h"

struct search {
    bool is_wanted;
    struct components components;
    struct tape candidates; /* loose pieces and cavities use the survey's `solid` instead */
    size_t found;
    size_t ignored; /* under min_voxels */
};

/* Zero-initialise it. Pages count from 0. */
struct survey {
    const struct check_request *request;
    struct layer first;
    int page_count;
    int plate; /* the page that lies on the plate; -1 if the stack begins above it */
    bool is_plate_bare;
    bool has_solid;
    bool keeps_candidates;
    struct tape solid; /* filled only if something will read it */
    struct search searches[CHECK_ALL];
};

/* Reads the stack to its end and runs the requested checks. */
bool survey_run(struct survey *survey, struct stack_reader *reader,
                const struct check_request *request, const struct reporter *reporter,
                struct error *err);

/*
 * Adds a page to components of the void. Their regions.is_chosen then says which regions have no
 * way out through the pages so far. False means that memory ran out.
 */
bool survey_find_trapped(const struct survey *survey, struct components *voids,
                         const struct runs *solid);

/* Sets is_chosen for the regions of a page that have nothing of `below` under them. */
void survey_find_unsupported(const struct survey *survey, int page, const struct runs *below,
                             struct regions *regions);

/* A page's mask of one check's findings. `scratch` only lends its memory. */
bool survey_replay(struct survey *survey, enum check check, int page, struct runs *found,
                   struct runs *scratch, struct error *err);

void survey_free(struct survey *survey);

#endif
