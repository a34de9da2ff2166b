/* Counts a part's pieces and sealed voids as its pages pass. False means that memory ran out. */
#ifndef LITHOPIPE_HOLLOW_CENSUS_H
#define LITHOPIPE_HOLLOW_CENSUS_H

#include "regions/components.h"

/* Zero-initialise it. */
struct census {
    struct components pieces;
    struct components voids;
    struct runs mask;
    struct runs sealed;
    size_t piece_count; /* both are set by census_finish */
    size_t sealed_count;
};

/* Here and below, a page may be a mask or grey. */
bool census_add(struct census *census, const struct runs *page);
void census_finish(struct census *census);

/* After the finish: given a page again, gives it with its sealed voids filled. */
bool census_fill(struct census *census, int index, const struct runs *page, struct runs *filled);

void census_free(struct census *census);

#endif
