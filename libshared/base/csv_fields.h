/* One row of a CSV file, cut into fields. Only the CSV reader uses this. */
#ifndef LITHOPIPE_BASE_CSV_FIELDS_H
#define LITHOPIPE_BASE_CSV_FIELDS_H

#include "base/bytes.h"

struct csv_cursor {
    const char *at;
    int line;
};

/* Zero-initialise it. It keeps its memory from row to row. */
struct csv_fields {
    struct bytes text; /* the fields, each with a NUL after it */
    size_t *starts;
    size_t capacity;
    int count;
    int filled_count;   /* up to the last that is not empty */
    bool lacked_memory; /* at any time; for callers that pass over a faulty row */
};

/* Reads the row at the cursor, less its quotes and blanks, and moves the cursor past it. */
bool csv_fields_read(struct csv_fields *fields, struct csv_cursor *cursor, char separator,
                     struct error *err);

/* "" for a field that the row lacks. */
const char *csv_field(const struct csv_fields *fields, int index);

void csv_fields_free(struct csv_fields *fields);

void csv_skip_line(struct csv_cursor *cursor);

/* The size in bytes of the space at text, be it plain, thin or no-break, or 0. */
int csv_space_size(const char *text);

#endif
