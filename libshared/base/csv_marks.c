#include "base/csv_marks.h"

#include <string.h>

#include "base/csv_fields.h"
#include "base/number.h"

#define DIGITS "0123456789"

enum {
    LONGEST_NUMBER = 100
};

/* A number in ASCII, with _ for the marks that can only part thousands. */
struct spelling {
    char text[LONGEST_NUMBER + 1];
};

static bool spell(const char *text, struct spelling *spelling)
{
    *spelling = (struct spelling){ 0 };
    for (int length = 0; *text; length++) {
        if (length == LONGEST_NUMBER || *text == '_')
            return false;
        bool is_minus = strncmp(text, "\u2212", 3) == 0 || strncmp(text, "\u2013", 3) == 0;
        int gap_size = strncmp(text, "\u2019", 3) == 0 ? 3 : csv_space_size(text) + (*text == '\'');
        if (is_minus) {
            spelling->text[length] = '-';
            text += 3;
        } else if (gap_size > 0) {
            spelling->text[length] = '_';
            text += gap_size;
        } else {
            spelling->text[length] = *text++;
        }
    }
    return true;
}

/* Reads it with this decimal mark. Any other mark must part groups of three digits. */
static bool read_with(struct spelling spelling, char decimal, double *value)
{
    char *digits = spelling.text + (spelling.text[0] == '-' || spelling.text[0] == '+');
    size_t lead = strspn(digits, DIGITS);
    char *rest = digits + lead;
    char mark = *rest;
    bool has_groups = mark == '_' || mark == (decimal == '.' ? ',' : '.');
    if (has_groups && (lead < 1 || lead > 3 || *digits == '0'))
        return false;
    while (has_groups && *rest == mark) {
        if (strspn(rest + 1, DIGITS) != 3)
            return false;
        memmove(rest, rest + 1, strlen(rest));
        rest += 3;
    }
    if (*rest == decimal)
        *rest = '.';
    else if (has_groups && *rest)
        return false;
    return number_parse(spelling.text, value);
}

void csv_marks_learn(struct csv_marks *marks, const char *text)
{
    struct spelling spelling;
    double value;
    if (!strpbrk(text, ".,") || !spell(text, &spelling))
        return;
    bool uses_comma = read_with(spelling, ',', &value);
    if (uses_comma == read_with(spelling, '.', &value))
        return;
    marks->is_decimal[uses_comma] = true;
    if (strchr(text, uses_comma ? '.' : ','))
        marks->is_thousands[!uses_comma] = true;
}

/* Files have semicolons between their fields because the comma is their decimal mark. */
static bool is_surely_decimal(const struct csv_marks *marks, bool is_comma)
{
    bool is_customary = is_comma == (marks->separator == ';');
    return !marks->is_decimal[!is_comma] && (marks->is_decimal[is_comma] || is_customary);
}

bool csv_marks_read(const struct csv_marks *marks, const char *text, double *value,
                    struct error *err)
{
    if (is_surely_decimal(marks, false) && number_parse(text, value))
        return true;
    struct spelling spelling;
    double readings[2] = { 0 };
    bool is_spelled = spell(text, &spelling);
    bool fits_point = is_spelled && read_with(spelling, '.', &readings[0]);
    bool fits_comma = is_spelled && read_with(spelling, ',', &readings[1]);
    if (!fits_point && !fits_comma)
        return FAIL(err, "is not a number");
    *value = readings[fits_comma];
    if (fits_point != fits_comma || readings[0] == readings[1])
        return true;

    bool is_comma = strchr(text, ',') != NULL;
    if (is_surely_decimal(marks, is_comma))
        *value = readings[is_comma];
    else if (marks->is_thousands[is_comma] && !marks->is_decimal[is_comma])
        *value = readings[!is_comma];
    else
        return FAIL(err,
                    "could be %s or %s; save the numbers with one kind of decimal mark, no "
                    "thousands marks, and not exactly three decimals",
                    number_format(readings[is_comma]).text,
                    number_format(readings[!is_comma]).text);
    return true;
}
