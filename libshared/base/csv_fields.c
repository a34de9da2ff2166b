#include "base/csv_fields.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/text.h"

int csv_space_size(const char *text)
{
    static const char *const spaces[] = { "\u00a0", "\u2009", "\u202f", "\ufeff", "\xa0" };
    if ((uint8_t)*text < 0x80)
        return *text == ' ';
    for (size_t i = 0; i < COUNT_OF(spaces); i++) {
        if (strncmp(text, spaces[i], strlen(spaces[i])) == 0)
            return (int)strlen(spaces[i]);
    }
    return 0;
}

static const char *skip_blanks(const char *at, char separator)
{
    for (;;) {
        int size = *at == '\t' && separator != '\t' ? 1 : csv_space_size(at);
        if (size == 0)
            return at;
        at += size;
    }
}

/* Cuts the blanks off both ends, and returns the new start. */
static const char *trim(char *text)
{
    const char *start = skip_blanks(text, '\0');
    const char *end = start;
    for (const char *at = start; *at; at = skip_blanks(end, '\0')) {
        int size = (uint8_t)*at < 0x80 ? 1 : text_character_size(at);
        end = at + MAX(size, 1);
    }
    text[end - text] = '\0';
    return start;
}

/* The cursor is at the opening quote. */
static bool read_quoted(struct bytes *out, struct csv_cursor *cursor, char separator,
                        struct error *err)
{
    const char *at = cursor->at + 1;
    for (; *at != '"' || at[1] == '"'; at++) {
        if (*at == '\0')
            return FAIL(err, "a quote is never closed");
        cursor->line += *at == '\n';
        at += *at == '"';
        bytes_append(out, at, 1);
    }
    cursor->at = skip_blanks(at + 1, separator);
    return *cursor->at == separator || *cursor->at == '\n' || *cursor->at == '\0'
           || FAIL(err, "text follows a closing quote; double the quotes within a field");
}

static void read_plain(struct bytes *out, struct csv_cursor *cursor, char separator)
{
    const char *end = cursor->at;
    while (*end && *end != separator && *end != '\n')
        end++;
    bytes_append(out, cursor->at, (size_t)(end - cursor->at));
    cursor->at = end;
}

static bool read_field(struct csv_fields *fields, struct csv_cursor *cursor, char separator,
                       struct error *err)
{
    size_t start = fields->text.size;
    cursor->at = skip_blanks(cursor->at, separator);
    if (*cursor->at != '"')
        read_plain(&fields->text, cursor, separator);
    else if (!read_quoted(&fields->text, cursor, separator, err))
        return false;
    bytes_append_zeros(&fields->text, 1);
    if (fields->text.failed
        || !ARRAY_RESERVE(fields->starts, fields->capacity, fields->count + 1)) {
        fields->lacked_memory = true;
        return FAIL_MEMORY(err);
    }

    char *text = (char *)fields->text.data;
    const char *field = trim(text + start);
    fields->starts[fields->count++] = (size_t)(field - text);
    if (*field)
        fields->filled_count = fields->count;
    return true;
}

bool csv_fields_read(struct csv_fields *fields, struct csv_cursor *cursor, char separator,
                     struct error *err)
{
    bytes_clear(&fields->text);
    fields->count = 0;
    fields->filled_count = 0;
    while (read_field(fields, cursor, separator, err)) {
        if (*cursor->at != separator) {
            csv_skip_line(cursor);
            return true;
        }
        cursor->at++;
    }
    return false;
}

const char *csv_field(const struct csv_fields *fields, int index)
{
    if (index < 0 || index >= fields->count)
        return "";
    return (const char *)fields->text.data + fields->starts[index];
}

void csv_fields_free(struct csv_fields *fields)
{
    bytes_free(&fields->text);
    free(fields->starts);
}

void csv_skip_line(struct csv_cursor *cursor)
{
    const char *end = strchrnul(cursor->at, '\n');
    cursor->at = end + (*end == '\n');
    cursor->line++;
}
