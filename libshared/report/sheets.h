/*
 * Pages of several stacks at some heights of a part, coded compactly for the report's script.
 *
 * Numbers are zigzag coded, five bits a character with the lowest first; 32 marks that more follow.
 * A mask is rows of a count and then the columns of its steps, each less that of the same step in
 * the row before, or else the step before it. A count below 0 repeats the last row that often.
 * A path is its tool, role, width and count, and then its points, each less the one before.
 */
#ifndef LITHOPIPE_REPORT_SHEETS_H
#define LITHOPIPE_REPORT_SHEETS_H

#include "stack/reader.h"

struct coded_sheet {
    int first_layer; /* those of the design's layers whose centres it covers */
    int end_layer;
    struct bytes json;
};

/* Set the design's first layer and its count of layers, and leave the rest zero. */
struct sheets {
    struct layer first;
    int layer_count;

    int stride; /* every so many layers are shown; it grows to keep the report small */
    struct coded_sheet *items;
    size_t count;
    size_t capacity;
    size_t size;
};

/* Reads the stack to its end. The role is "design", "plan" or "print". */
bool sheets_add_stack(struct sheets *sheets, struct stack_reader *reader, const char *role,
                      struct error *err);

/* Appends a JSON object. It has none of the characters that could end a script. */
void sheets_write(const struct sheets *sheets, struct bytes *out);

void sheets_free(struct sheets *sheets);

#endif
