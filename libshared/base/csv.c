#include "base/csv.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/csv_header.h"
#include "base/csv_marks.h"
#include "base/input.h"
#include "base/number.h"
#include "base/text.h"

/* Text that begins with one of these is written with an apostrophe before it. */
#define GUARDED_STARTS "=+-@#' \t\r\n"

enum {
    LARGEST_FILE = 1 << 30,
    LONGEST_QUOTATION = 40
};

struct csv {
    char *name;
    const struct csv_column *columns;
    struct bytes content;
    struct csv_header header;
    struct csv_marks marks;
    struct csv_cursor cursor;
    struct csv_fields row;
    int line;
};

static bool read_row(struct csv *csv, bool *is_end, struct error *err)
{
    *is_end = false;
    while (*csv->cursor.at) {
        csv->line = csv->cursor.line;
        if (csv_is_comment(csv->cursor.at)) {
            csv_skip_line(&csv->cursor);
            continue;
        }
        if (!csv_fields_read(&csv->row, &csv->cursor, csv->header.separator, err))
            return false;
        bool is_quoted_comment =
            csv->row.filled_count == 1 && csv_is_comment(csv_field(&csv->row, 0));
        if (csv->row.filled_count > 0 && !is_quoted_comment)
            return true;
    }
    *is_end = true;
    return true;
}

/* A faulty row ends the survey, and is reported when its turn comes. */
static void survey_marks(struct csv *csv)
{
    csv->marks.separator = csv->header.separator;
    if (csv->header.separator == ',' && !strchr(csv->cursor.at, '"'))
        return;
    struct csv_cursor start = csv->cursor;
    int line = csv->line;
    struct error ignored;
    bool is_end;
    while (read_row(csv, &is_end, &ignored) && !is_end) {
        for (int column = 0; column < csv->header.column_count; column++)
            csv_marks_learn(&csv->marks, csv_text(csv, column));
    }
    csv->cursor = start;
    csv->line = line;
    csv->row.count = 0;
}

static bool read_text(struct csv *csv, const char *path, struct error *err)
{
    if (!input_read_all(path, LARGEST_FILE, &csv->content, err))
        return false;
    const char *start = bytes_text(&csv->content);
    if (strncmp(start, "PK\3\4", 4) == 0 || strncmp(start, "\xd0\xcf\x11\xe0", 4) == 0)
        return FAIL(err, "is a workbook or an archive; save the sheet as CSV");
    if (!text_normalise(&csv->content, err))
        return false;
    csv->cursor = (struct csv_cursor){ bytes_text(&csv->content), 1 };
    return csv->content.size > 0 || FAIL(err, "is empty");
}

bool csv_open(struct csv **csv, const char *path, const struct csv_column *columns,
              struct error *err)
{
    struct csv *table = *csv = calloc(1, sizeof *table);
    if (!table)
        return FAIL_MEMORY(err);
    table->name = strdup(input_name(path));
    if (!table->name)
        return FAIL_MEMORY(err);
    table->columns = columns;
    if (!read_text(table, path, err)
        || !csv_header_find(&table->header, &table->cursor, columns, err)) {
        error_name_file(err, table->name);
        return false;
    }
    table->line = table->cursor.line - 1;
    survey_marks(table);
    return !table->row.lacked_memory || FAIL_MEMORY(err);
}

static bool is_whole_number(const char *text)
{
    double value;
    return !strchr(text, '.') && number_parse(text, &value);
}

/* Whether a decimal comma may have pushed a number on into a field that nobody would check. */
static bool may_be_shifted(const struct csv *csv)
{
    const struct csv_header *header = &csv->header;
    const struct csv_fields *row = &csv->row;
    int first_unchecked =
        row->count > header->names.count ? header->required_width : header->names.filled_count;
    bool has_split = false;
    for (int i = 1; i < row->filled_count && row->filled_count > first_unchecked; i++) {
        const char *field = csv_field(row, i);
        has_split |= *field >= '0' && *field <= '9' && is_whole_number(field)
                     && is_whole_number(csv_field(row, i - 1));
        double value;
        if (has_split && i >= first_unchecked && number_parse(field, &value))
            return true;
    }
    return false;
}

static bool check_width(const struct csv *csv, struct error *err)
{
    const struct csv_fields *names = &csv->header.names;
    bool has_commas = csv->header.separator == ',';
    if (csv->row.filled_count <= names->count && !(has_commas && may_be_shifted(csv)))
        return true;
    return FAIL(err, "has %d fields, but the header names %d; %s", csv->row.count,
                names->filled_count,
                has_commas ? "if the numbers have decimal commas, use points, or put semicolons "
                             "between the fields"
                           : "name every column");
}

bool csv_next(struct csv *csv, bool *is_end, struct error *err)
{
    return (read_row(csv, is_end, err) && (*is_end || check_width(csv, err)))
           || csv_blame(csv, err);
}

static bool needs_guard(const char *text)
{
    return *text && strchr(GUARDED_STARTS, *text);
}

const char *csv_text(const struct csv *csv, int column)
{
    const char *text = csv_field(&csv->row, csv->header.places[column]);
    return text + (*text == '\'' && needs_guard(text + 1));
}

const char *csv_unit(const struct csv *csv, int column)
{
    return csv->header.units[column];
}

bool csv_check_same_unit(const struct csv *csv, int column, int other, struct error *err)
{
    const char *units[] = { csv_unit(csv, column), csv_unit(csv, other) };
    return !*units[0] || !*units[1] || strcasecmp(units[0], units[1]) == 0
           || FAIL_IN(err, csv->name, "%s is in %s but %s is in %s; give both in one unit",
                      csv->columns[column].name, units[0], csv->columns[other].name, units[1]);
}

bool csv_number(const struct csv *csv, int column, double *value, struct error *err)
{
    const char *text = csv_text(csv, column);
    const char *name = csv->columns[column].name;
    if (*text == '\0') {
        error_set(err, "%s is empty", name);
        return csv_blame(csv, err);
    }
    struct error cause;
    if (csv_marks_read(&csv->marks, text, value, &cause))
        return true;
    struct bytes shown = { 0 };
    text_append_printable(&shown, text, LONGEST_QUOTATION);
    error_set(err, "%s '%s' %s", name, bytes_text(&shown), cause.message);
    bytes_free(&shown);
    return csv_blame(csv, err);
}

int csv_line(const struct csv *csv)
{
    return csv->line;
}

bool csv_blame(const struct csv *csv, struct error *err)
{
    error_prefix(err, "%s: line %d", csv->name, csv->line);
    err->names_file = true;
    return false;
}

void csv_free(struct csv *csv)
{
    if (!csv)
        return;
    csv_fields_free(&csv->row);
    csv_header_free(&csv->header);
    bytes_free(&csv->content);
    free(csv->name);
    free(csv);
}

void csv_append_text(struct bytes *out, const char *text)
{
    const char *quote = strpbrk(text, ",;|\"\t\r\n") ? "\"" : "";
    bytes_append_text(out, quote);
    if (needs_guard(text))
        bytes_append_text(out, "'");
    for (; *text; text++) {
        bytes_append(out, text, 1);
        if (*text == '"')
            bytes_append(out, text, 1);
    }
    bytes_append_text(out, quote);
}
