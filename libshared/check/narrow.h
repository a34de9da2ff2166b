/* The solid, or the void, that is narrower than a size, page by page. */
#ifndef LITHOPIPE_CHECK_NARROW_H
#define LITHOPIPE_CHECK_NARROW_H

#include "check/check.h"
#include "check/tape.h"

struct narrow;

/* Refuses a size so small that nothing could be found. */
bool narrow_check_size(const struct layer *first, const struct check_request *request,
                       struct error *err);

/* The tape holds the whole solid, and must outlive the search. Free it whatever the result. */
bool narrow_open(struct narrow **narrow, const struct tape *solid, const struct layer *first,
                 const struct check_request *request, bool finds_gaps, struct error *err);

/* Call it once for each page of the tape. */
bool narrow_next(struct narrow *narrow, struct runs *found, struct error *err);

/* NULL-safe. */
void narrow_free(struct narrow *narrow);

#endif
