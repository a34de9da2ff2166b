/* The thin layers that make up a thick one, carved into pages. Groups do not depend on each other.
 */
#ifndef LITHOPIPE_BEAM_GROUP_H
#define LITHOPIPE_BEAM_GROUP_H

#include "beam/share.h"
#include "carve/layer.h"

struct thin_layer {
    struct page section;
    struct page *pages; /* one for each tool, packed if it is used */
    struct page marks;  /* what is unreached; not packed */
    unsigned used;      /* a bit for each tool */
    bool recoats;
    int least_changes[MOST_TOOLS]; /* of tool from here to the group's end, by the tool in place */
};

/* Zero-initialise it. It keeps its memory from one use to the next. */
struct group {
    struct thin_layer *layers;
    int count; /* the last group may be short */
    bool is_on_plate;
    struct runs below; /* the section under the first */

    struct page thick;
    bool has_thick;
    struct tally widened;
    struct tally unreached;

    int capacity;
    int tool_count;
};

/* Makes room for a full group, and empties it. */
bool group_reset(struct group *group, const struct beam_plan *plan, struct error *err);

/* The sections have been read. */
bool group_carve(struct group *group, struct sharer *sharer, struct error *err);

void group_free(struct group *group);

#endif
