/* Hollows a part to a wall, with holes to drain it. */
#ifndef LITHOPIPE_HOLLOW_HOLLOW_H
#define LITHOPIPE_HOLLOW_HOLLOW_H

#include "stack/reader.h"
#include "stack/writer.h"

enum {
    HOLLOW_MOST_PLACES = 64
};

struct hollow_request {
    struct length wall;
    struct length drain_diameter; /* no holes unless it is given */

    /* Holes from below at these x and y. With none, each cavity gets one below and one above. */
    struct length places[HOLLOW_MOST_PLACES][2];
    int place_count;
};

/* Adds a place from the text "X,Y". */
bool hollow_parse_place(const char *text, void *request, struct error *err);

/* With holes, a cavity that none reaches is left solid, so that no new one is sealed. */
bool hollow_stack(struct stack_reader *reader, const struct hollow_request *request,
                  const struct destination *destination, struct error *err);

#endif
