/* Points of the surface with their normals, from the samples of ldni pages or from coverage. */
#ifndef LITHOPIPE_DISTANCE_SURFELS_H
#define LITHOPIPE_DISTANCE_SURFELS_H

#include "stack/page.h"

/* Lengths along columns, rows and pages, from the centre of the first voxel. */
struct surfel {
    float position[3];
    float normal[3]; /* of length 1, to either side */
};

struct surfels {
    struct surfel *items;
    size_t count;
    size_t capacity;
};

enum {
    SURFEL_LAG = 2 /* a page's surfels are all found once this many more pages have been added */
};

/* Zero-initialise it. */
struct surfel_finder {
    struct layer layer;
    int pages_added;
    struct bytes planes[4];  /* the newest pages with a void border, oldest first */
    struct bytes open_marks; /* for each pixel of an ldni page: solid, with no sample above */
};

/* Here and below, false means that memory ran out. Pages have been through job_unpack. */
bool surfels_of_layer(struct surfel_finder *finder, const struct page *page,
                      struct surfels *surfels);

/* In 3D: add every page in order, then finish. */
bool surfels_add_page(struct surfel_finder *finder, const struct page *page,
                      const struct runs *mask, struct surfels *surfels);
bool surfels_finish(struct surfel_finder *finder, struct surfels *surfels);

void surfel_finder_free(struct surfel_finder *finder);

#endif
