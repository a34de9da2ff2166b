/* Numbers with any country's decimal and thousands marks. Only the CSV reader uses this. */
#ifndef LITHOPIPE_BASE_CSV_MARKS_H
#define LITHOPIPE_BASE_CSV_MARKS_H

#include "base/error.h"

/* What a file's plain cases show, by which to read one such as 1,234. Set the separator. */
struct csv_marks {
    char separator;
    bool is_decimal[2]; /* the point, and the comma */
    bool is_thousands[2];
};

/* Learns from one field, which need not be a number. */
void csv_marks_learn(struct csv_marks *marks, const char *text);

/* The error continues a sentence that has named the text. */
bool csv_marks_read(const struct csv_marks *marks, const char *text, double *value,
                    struct error *err);

#endif
