/*
 * Tables as spreadsheets save them: any encoding and line end, commas, semicolons or tabs, quotes,
 * decimal commas, a title above the header, empty rows, and columns in any order and letter case.
 */
#ifndef LITHOPIPE_BASE_CSV_H
#define LITHOPIPE_BASE_CSV_H

#include "base/bytes.h"

struct csv_column {
    const char *name; /* in lower case */
    bool is_optional;
};

struct csv;

/*
 * The list of columns ends with { 0 }, and must outlive the table. The header is the first row that
 * has all that are not optional. Every error here names the file, and the line where there is one.
 * Free the table whatever the result.
 */
bool csv_open(struct csv **csv, const char *path, const struct csv_column *columns,
              struct error *err);

/* Moves to the next row that is neither empty nor a # comment, or sets *is_end. */
bool csv_next(struct csv *csv, bool *is_end, struct error *err);

/* Below, `column` is an index into the list. Text has no blanks around it, and is "" if absent. */
const char *csv_text(const struct csv *csv, int column);
bool csv_number(const struct csv *csv, int column, double *value, struct error *err);

/* The mm of a header's "x (mm)", or of a row of units below it, or "". Nothing is converted. */
const char *csv_unit(const struct csv *csv, int column);

/* Refuses a header that gives two columns, which are to be compared, different units. */
bool csv_check_same_unit(const struct csv *csv, int column, int other, struct error *err);

int csv_line(const struct csv *csv);

/* Puts the file and the row's line before the message. Returns false. */
bool csv_blame(const struct csv *csv, struct error *err);

/* NULL-safe. */
void csv_free(struct csv *csv);

/* Appends one field that csv_text reads back, and that no spreadsheet takes for a formula. */
void csv_append_text(struct bytes *out, const char *text);

#endif
