/* Makes a new page of each page of a stack, with all threads. */
#ifndef LITHOPIPE_STACK_MAP_H
#define LITHOPIPE_STACK_MAP_H

#include "stack/reader.h"
#include "stack/writer.h"

struct page_map {
    const void *context;

    /* Many calls at once. The source is unpacked, and may be used up. */
    bool (*convert)(const void *context, struct page *source, struct page *result, void *workspace,
                    struct error *err);
    size_t workspace_size; /* one for each thread, zeroed at first */
    void (*free_workspace)(void *workspace);
    double most_page_size; /* for stack_expect_page_size, or 0 */
};

/* Writes and commits the new stack. Errors in a conversion name the input. */
bool stack_map(struct stack_reader *reader, const struct page_map *map,
               const struct stack_header *header, const struct destination *destination,
               struct error *err);

#endif
