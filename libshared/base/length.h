/* The units that stacks are in, and lengths as users type them. */
#ifndef LITHOPIPE_BASE_LENGTH_H
#define LITHOPIPE_BASE_LENGTH_H

#include <stdbool.h>

enum unit {
    UNIT_MM,
    UNIT_MICRON
};

/* As options spell them, with NULL after them. */
extern const char *const unit_symbols[];

/* "mm" or "micron", as the stream spells them. */
const char *unit_name(enum unit unit);
bool unit_parse(const char *name, enum unit *unit);
double unit_microns(enum unit unit);
double unit_convert(double value, enum unit from, enum unit to);

/* A length whose unit may only be known once the stack is open. */
struct length {
    double value;
    double microns_per_unit; /* 0 for a bare number, which is in the stack's unit */
    bool is_given;
};

/* Reads a number and an optional nm, um, µm, mm or in. Returns where it ends, or NULL. */
const char *length_scan(const char *text, struct length *length);
bool length_parse(const char *text, struct length *length);

/* The whole text is `count` lengths with commas between them. */
bool length_parse_list(const char *text, struct length *lengths, int count);

struct length length_of(double value, enum unit unit);
double length_in(struct length length, enum unit unit);

#endif
