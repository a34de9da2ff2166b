/* Numbers and names as machines' parsers take them. */
#ifndef LITHOPIPE_LASER_WORDS_H
#define LITHOPIPE_LASER_WORDS_H

#include "base/bytes.h"

enum {
    DECIMAL_MOST_PLACES = 6,
    DECIMAL_SIZE = 24
};

/*
 * Writes a number below 1e12, rounded, with no exponent, no zeros at the end of its fraction and no
 * NUL. Returns where it ends.
 */
char *decimal_put(char *at, double value, int places);

struct decimal {
    char text[DECIMAL_SIZE];
};

/* The same as a string. */
struct decimal decimal_of(double value, int places);

/*
 * Appends a name with _ for all but ASCII letters, digits, spaces, points and dashes. Other
 * characters can end a comment, and Grbl obeys some even within one.
 */
void append_plain_name(struct bytes *out, const char *name);

#endif
