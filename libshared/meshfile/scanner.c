#include "meshfile/scanner.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "base/text.h"

void scanner_skip_line(struct scanner *scanner)
{
    scanner->at = strchrnul(scanner->at, '\n');
}

bool scanner_in_last_word(const struct scanner *scanner)
{
    struct scanner ahead = *scanner;
    scanner_skip_word(&ahead);
    return *ahead.at == '\0';
}

/* In OBJ a comment or a continuation may follow with no blank. */
static bool ends_number(const char *at)
{
    return at && (is_word_end(*at) || *at == '\\' || (*at == '#' && at[-1] != '.'));
}

/* The spellings of C libraries: nan, -nan(ind), inf, Infinity, 1.#QNAN, -1.#IND, 1.#INF. */
static bool is_spelt_non_finite(const char *word)
{
    word += *word == '-' || *word == '+';
    return strncasecmp(word, "nan", 3) == 0 || strncasecmp(word, "inf", 3) == 0
           || strncmp(word, "1.#", 3) == 0;
}

static bool scan_with_comma(struct scanner *scanner, const char **end, double *value,
                            struct error *err)
{
    if (is_spelt_non_finite(scanner->at))
        return FAIL(err, "\"%s\" is not a finite number (NaN or infinity)",
                    scanner_word(scanner).text);
    char *comma = scanner->at + strcspn(scanner->at, ", \t\n");
    if (*comma != ',' || comma[1] == '\0')
        return scanner_expected(scanner, "a number", err);
    *comma = '.';
    *end = number_scan(scanner->at, value);
    *comma = ',';
    if (!ends_number(*end) || *end <= comma + 1)
        return FAIL(err,
                    "\"%s\" is not a number: a comma can be a decimal comma, but cannot "
                    "separate numbers or thousands",
                    scanner_word(scanner).text);
    scanner->saw_decimal_comma = true;
    return true;
}

bool scanner_number(struct scanner *scanner, double *value, struct error *err)
{
    const char *end = number_scan(scanner->at, value);
    if (!ends_number(end)) {
        if (!scan_with_comma(scanner, &end, value, err))
            return false;
    } else if (!scanner->saw_decimal_point) {
        scanner->saw_decimal_point = memchr(scanner->at, '.', (size_t)(end - scanner->at)) != NULL;
    }
    if (scanner->saw_decimal_comma && scanner->saw_decimal_point)
        return FAIL(err,
                    "at \"%s\" the file has used both a decimal point and a comma, which may "
                    "mark thousands; export it with decimal points only",
                    scanner_word(scanner).text);
    scanner->at += end - scanner->at;
    return true;
}

bool scanner_expected(const struct scanner *scanner, const char *what, struct error *err)
{
    if (scanner_in_last_word(scanner))
        return FAIL(err, "the file is cut short where %s should be", what);
    if (scanner_at_line_end(scanner))
        return FAIL(err, "expected %s, but the line ends", what);
    return FAIL(err, "expected %s, but found \"%s\"", what, scanner_word(scanner).text);
}

void scanner_name_line(const struct scanner *scanner, struct error *err)
{
    size_t line = 1;
    for (const char *at = scanner->start; at < scanner->at; at++)
        line += *at == '\n';
    error_prefix(err, "line %zu", line);
}

struct excerpt scanner_word(const struct scanner *scanner)
{
    struct excerpt word = { 0 };
    for (size_t i = 0; i + 1 < sizeof word.text && !is_word_end(scanner->at[i]); i++)
        word.text[i] = scanner->at[i];
    return excerpt_of(word.text);
}

struct excerpt excerpt_of(const char *text)
{
    struct excerpt excerpt;
    struct bytes printable = { 0 };
    text_append_printable(&printable, text, sizeof excerpt.text - 1);
    snprintf(excerpt.text, sizeof excerpt.text, "%s", bytes_text(&printable));
    bytes_free(&printable);
    return excerpt;
}
