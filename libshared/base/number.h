/* Decimal numbers to and from text, always with a point as the decimal mark. */
#ifndef LITHOPIPE_BASE_NUMBER_H
#define LITHOPIPE_BASE_NUMBER_H

#include <stdbool.h>

/*
 * Reads a decimal number at the very start of NUL-terminated text, correctly rounded. Returns
 * where it ends, or NULL if there is none. "nan", "inf" and hexadecimal are not numbers, but an
 * exponent that overflows gives infinity.
 */
const char *number_scan(const char *text, double *value);

/* The whole text, apart from blanks around it, is one finite number. */
bool number_parse(const char *text, double *value);

/* The whole text is `count` finite numbers with commas or blanks between them. */
bool number_parse_list(const char *text, double *values, int count);

struct number_text {
    char text[32];
};

/* A short spelling that reads back as exactly the same double. */
struct number_text number_format(double value);

/* Rounds away the noise that arithmetic leaves on a short decimal, such as 3 * 0.05. */
double number_tidy(double value);

#endif
