/* Makes a new page of each page of a stack, a group of LANES at a time, with all threads. */
#ifndef LITHOPIPE_RADON_GROUP_H
#define LITHOPIPE_RADON_GROUP_H

#include "radon/projector.h"
#include "radon/ramp.h"
#include "radon/transpose.h"
#include "stack/reader.h"
#include "stack/writer.h"

struct page_group {
    int count;
    struct page sources[LANES]; /* unpacked, and finite */
    struct page results[LANES];
};

struct group_space {
    struct projection projection; /* prepared */
    bool has_chosen;              /* the pixels, where all groups have the same */
    struct ramp_buffer ramp;
};

struct group_map {
    const void *context;
    const struct projector *projector;
    struct page *first; /* a page that stack_read_packed gave already, or NULL */
    bool (*convert)(const void *context, struct page_group *group, struct group_space *space,
                    struct error *err);
};

/* Of use only for pages that hold floats. */
struct lane_sheets sheets_of(const struct page *pages, int count);

/* Writes and commits the new stack, with the reader's header. */
bool map_groups(struct stack_reader *reader, const struct group_map *map,
                const struct destination *destination, struct error *err);

#endif
