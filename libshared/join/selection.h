/* Which pages to keep. Zero-initialised, it keeps them all. */
#ifndef LITHOPIPE_JOIN_SELECTION_H
#define LITHOPIPE_JOIN_SELECTION_H

#include "stack/page.h"

struct page_range {
    int first; /* from 1 */
    int last;
    int step;
};

struct selection {
    struct page_range *ranges;
    size_t range_count;
    size_t range_capacity;
    struct length z[2]; /* a page's centre lies from one to the other, if they are given */
};

/* Adds ranges such as "1,5-20,100-" or "1-100:5". */
bool selection_add_pages(struct selection *selection, const char *text, struct error *err);

/* Reads "FROM,TO". */
bool selection_set_z(struct selection *selection, const char *text, struct error *err);

bool selection_is_everything(const struct selection *selection);
bool selection_has(const struct selection *selection, int number, const struct layer *layer);

/* Refuses a range that starts beyond the last page. */
bool selection_check_count(const struct selection *selection, int pages, struct error *err);

void selection_free(struct selection *selection);

#endif
