/* A place in NUL-terminated text with LF line ends, and the words and numbers found there. */
#ifndef LITHOPIPE_MESHFILE_SCANNER_H
#define LITHOPIPE_MESHFILE_SCANNER_H

#include <stddef.h>

#include "base/error.h"

struct scanner {
    const char *start;
    char *at;
    bool saw_decimal_point;
    bool saw_decimal_comma;
};

/* Someone's text, shortened and made fit for a one-line message. */
struct excerpt {
    char text[64];
};

static inline struct scanner scanner_of(char *text)
{
    return (struct scanner){ .start = text, .at = text };
}

/* Controls count as blanks, apart from the line end. */
static inline bool is_blank(char c)
{
    return (unsigned char)c <= ' ' && c != '\n' && c != '\0';
}

static inline bool is_word_end(char c)
{
    return (unsigned char)c <= ' ';
}

static inline bool scanner_at_line_end(const struct scanner *scanner)
{
    return *scanner->at == '\n' || *scanner->at == '\0';
}

static inline void scanner_skip_blanks(struct scanner *scanner)
{
    char *at = scanner->at;
    while (is_blank(*at))
        at++;
    scanner->at = at;
}

/* Skips line ends too. */
static inline void scanner_skip_space(struct scanner *scanner)
{
    char *at = scanner->at;
    while (is_word_end(*at) && *at != '\0')
        at++;
    scanner->at = at;
}

static inline void scanner_skip_word(struct scanner *scanner)
{
    char *at = scanner->at;
    while (!is_word_end(*at))
        at++;
    scanner->at = at;
}

/* Moves past the word, given in lower case, if it stands here in any case. */
static inline bool scanner_take(struct scanner *scanner, const char *word)
{
    char *at = scanner->at;
    for (; *word; word++, at++) {
        if (*at != *word && !(*at >= 'A' && *at <= 'Z' && *at - 'A' + 'a' == *word))
            return false;
    }
    if (!is_word_end(*at))
        return false;
    scanner->at = at;
    return true;
}

/* Stops at the line end. */
void scanner_skip_line(struct scanner *scanner);

/* Whether the text ends in or just before the word here, as that of a cut file does. */
bool scanner_in_last_word(const struct scanner *scanner);

/* Reads a number with a decimal point or comma. A file that mixes the two is refused. */
bool scanner_number(struct scanner *scanner, double *value, struct error *err);

/* Fills err to say that `what` should have stood here, or that the file is cut. Returns false. */
bool scanner_expected(const struct scanner *scanner, const char *what, struct error *err);

/* Puts the number of the current line before the message. */
void scanner_name_line(const struct scanner *scanner, struct error *err);

struct excerpt scanner_word(const struct scanner *scanner);
struct excerpt excerpt_of(const char *text);

#endif
