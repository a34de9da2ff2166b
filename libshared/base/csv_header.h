/* Finding a CSV file's header, and with it the separator. Only the CSV reader uses this. */
#ifndef LITHOPIPE_BASE_CSV_HEADER_H
#define LITHOPIPE_BASE_CSV_HEADER_H

#include "base/csv.h"
#include "base/csv_fields.h"

enum {
    CSV_MOST_COLUMNS = 64 /* that a caller can ask for; a file may have any number */
};

/* Zero-initialise it. */
struct csv_header {
    char separator;
    struct csv_fields names;
    struct csv_fields unit_row;
    int places[CSV_MOST_COLUMNS]; /* the field of each column that was asked for, or -1 */
    const char *units[CSV_MOST_COLUMNS];
    int column_count;
    int required_width; /* the fields up to the last column that is not optional */
};

/* Moves the cursor past the header. */
bool csv_header_find(struct csv_header *header, struct csv_cursor *cursor,
                     const struct csv_column *columns, struct error *err);

void csv_header_free(struct csv_header *header);

/* Whether a line or its first field begins with #, and not as a spreadsheet's #N/A does. */
bool csv_is_comment(const char *text);

#endif
