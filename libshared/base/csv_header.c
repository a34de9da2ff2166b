#include "base/csv_header.h"

#include <string.h>
#include <strings.h>

#include "base/array.h"

enum {
    MOST_TITLE_LINES = 1000
};

/* The row that came nearest to being the header. */
struct candidate {
    struct csv_cursor start;
    char separator;
    int score;
    int missing; /* the first column that it lacks, or -1 */
};

bool csv_is_comment(const char *text)
{
    static const char *const errors[] = { "N/A", "NV" };
    text += strspn(text, " ");
    if (*text++ != '#')
        return false;
    size_t word = strcspn(text, " ,;|\t\n");
    for (size_t i = 0; i < COUNT_OF(errors); i++) {
        if (word == strlen(errors[i]) && strncmp(text, errors[i], word) == 0)
            return false;
    }
    size_t capitals = strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return capitals == 0 || capitals + 1 != word || !strchr("!?", text[capitals]);
}

/* The unit in "(mm)", "[mm]" or "mm", perhaps with its closing bracket; NULL for other text. */
static const char *unit_in(const char *text)
{
    static const char *const bare_units[] = { "mm",    "um",     "µm",  "nm",  "px",
                                              "pixel", "pixels", "deg", "rad", "°" };
    if (*text == '(' || *text == '[') {
        const char *end = strchr(text, *text == '(' ? ')' : ']');
        return end && end[1] == '\0' ? text + 1 : NULL;
    }
    for (size_t i = 0; i < COUNT_OF(bare_units); i++) {
        if (strcasecmp(text, bare_units[i]) == 0)
            return text;
    }
    return NULL;
}

/* What follows the name in "x (mm)", "x [mm]", "x / mm" or "x_mm"; NULL for another name. */
static const char *unit_after(const char *field, const char *name)
{
    if (strncasecmp(field, name, strlen(name)) != 0)
        return NULL;
    const char *rest = field + strlen(name);
    return *rest ? unit_in(rest + strspn(rest, " \n_/")) : rest;
}

/* Ends a unit, which lies among the fields, at its closing bracket. */
static const char *cut_unit(struct csv_fields *fields, const char *unit)
{
    fields->text.data[(const uint8_t *)unit - fields->text.data + strcspn(unit, ")]")] = '\0';
    return unit;
}

static int find_name(const struct csv_fields *names, const char *name, int from)
{
    for (int i = from; i < names->count; i++) {
        if (unit_after(csv_field(names, i), name))
            return i;
    }
    return -1;
}

static void consider(struct csv_header *header, const struct csv_column *columns,
                     struct candidate row, struct candidate *best)
{
    struct error ignored; /* a title may hold any quotes */
    struct csv_cursor cursor = row.start;
    if (!csv_fields_read(&header->names, &cursor, row.separator, &ignored))
        return;
    row.missing = -1;
    for (int i = header->column_count - 1; i >= 0; i--) {
        if (find_name(&header->names, columns[i].name, 0) >= 0)
            row.score++;
        else if (!columns[i].is_optional)
            row.missing = i;
    }
    if (row.score > 0 && row.missing < 0)
        row.score += CSV_MOST_COLUMNS;
    if (row.score > best->score)
        *best = row;
}

/* Excel's own first line, "sep=;", names the separator. */
static char declared_separator(const char *text)
{
    text += *text == '"';
    bool is_declared = strncasecmp(text, "sep=", 4) == 0 && text[4] && strchr(",;\t|: ", text[4]);
    return is_declared ? text[4] : '\0';
}

static void search(struct csv_header *header, const struct csv_column *columns,
                   struct csv_cursor cursor, bool in_comments, struct candidate *best)
{
    const char separators[] = { declared_separator(cursor.at), ',', ';', '\t', '|' };
    while (*cursor.at && cursor.line <= MOST_TITLE_LINES && best->score <= CSV_MOST_COLUMNS) {
        struct candidate row = { .start = cursor };
        bool is_comment = csv_is_comment(cursor.at);
        if (is_comment && in_comments)
            row.start.at += strspn(row.start.at, "# ");
        for (size_t i = 0; i < COUNT_OF(separators) && is_comment == in_comments; i++) {
            row.separator = separators[i];
            if (row.separator)
                consider(header, columns, row, best);
        }
        csv_skip_line(&cursor);
    }
}

static bool fail_missing(const struct csv_column *columns, const struct candidate *best,
                         struct error *err)
{
    struct bytes names = { 0 };
    for (int i = 0; columns[i].name; i++) {
        if (!columns[i].is_optional)
            bytes_printf(&names, "%s%s", names.size ? "," : "", columns[i].name);
    }
    if (best->score > 0)
        error_set(err, "line %d: the header has no column '%s'; it needs %s", best->start.line,
                  columns[best->missing].name, bytes_text(&names));
    else
        error_set(err, "has no header; put a row that names the columns %s above the numbers",
                  bytes_text(&names));
    bytes_free(&names);
    return false;
}

static bool place_columns(struct csv_header *header, const struct csv_column *columns, int line,
                          struct error *err)
{
    for (int i = 0; i < header->column_count; i++) {
        int place = find_name(&header->names, columns[i].name, 0);
        if (place >= 0 && find_name(&header->names, columns[i].name, place + 1) >= 0)
            return FAIL(err, "line %d: two columns are named '%s'; rename one", line,
                        columns[i].name);
        header->places[i] = place;
        header->units[i] = "";
        if (!columns[i].is_optional)
            header->required_width = MAX(header->required_width, place + 1);
        if (place >= 0) {
            const char *unit = unit_after(csv_field(&header->names, place), columns[i].name);
            header->units[i] = cut_unit(&header->names, unit);
        }
    }
    return true;
}

/* The row below the names holds their units if it has one, or a dash for none, and no digit. */
static void read_unit_row(struct csv_header *header, struct csv_cursor *cursor)
{
    struct csv_fields *row = &header->unit_row;
    struct csv_cursor after = *cursor;
    struct error ignored;
    if (!csv_fields_read(row, &after, header->separator, &ignored))
        return;
    bool has_unit = false;
    for (int i = 0; i < row->count; i++) {
        if (strpbrk(csv_field(row, i), "0123456789"))
            return;
        has_unit |= unit_in(csv_field(row, i)) || strcmp(csv_field(row, i), "-") == 0;
    }
    if (!has_unit)
        return;
    *cursor = after;
    for (int i = 0; i < header->column_count; i++) {
        const char *field = csv_field(row, header->places[i]);
        const char *unit = unit_in(field);
        if (*field && strcmp(field, "-") != 0)
            header->units[i] = unit ? cut_unit(row, unit) : field;
    }
}

bool csv_header_find(struct csv_header *header, struct csv_cursor *cursor,
                     const struct csv_column *columns, struct error *err)
{
    while (columns[header->column_count].name) {
        if (++header->column_count > CSV_MOST_COLUMNS)
            return FAIL(err, "cannot look for more than %d columns", CSV_MOST_COLUMNS);
    }
    struct candidate best = { 0 };
    search(header, columns, *cursor, false, &best);
    search(header, columns, *cursor, true, &best); /* NumPy writes its header as a comment */
    if (header->names.lacked_memory)
        return FAIL_MEMORY(err);
    if (best.score <= CSV_MOST_COLUMNS)
        return fail_missing(columns, &best, err);

    *cursor = best.start;
    header->separator = best.separator;
    if (!csv_fields_read(&header->names, cursor, best.separator, err)
        || !place_columns(header, columns, best.start.line, err))
        return false;
    read_unit_row(header, cursor);
    return !header->unit_row.lacked_memory || FAIL_MEMORY(err);
}

void csv_header_free(struct csv_header *header)
{
    csv_fields_free(&header->names);
    csv_fields_free(&header->unit_row);
}
