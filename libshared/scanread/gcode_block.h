/* One line of G-code, split into its words. Nothing here knows what they mean. */
#ifndef LITHOPIPE_SCANREAD_GCODE_BLOCK_H
#define LITHOPIPE_SCANREAD_GCODE_BLOCK_H

#include <stdint.h>

#include "base/error.h"

enum {
    BLOCK_MOST_CODES = 16,
    BLOCK_MOST_COMMENTS = 4
};

struct gcode_code {
    char letter; /* G or M */
    double number;
};

/* Whoever obeys a code or a word takes it, so that what is left was not understood. */
struct gcode_block {
    struct gcode_code codes[BLOCK_MOST_CODES];
    int code_count;
    uint32_t letters; /* a bit for each other word, from A up */
    double values[26];
    const char *comments[BLOCK_MOST_COMMENTS];
    int comment_count;
    const char *macro; /* the first word of a line that is not made of words, such as $H */
    bool is_percent;   /* the line that may open and close a program */
};

/* The block points into the line, which is changed. Line numbers and checksums are dropped. */
bool gcode_parse(char *line, struct gcode_block *block, struct error *err);

/* Whether the line begins with a G or M code, perhaps after a line number. */
bool gcode_begins(const char *line);

bool gcode_take_code(struct gcode_block *block, char letter, double number);

/* Leaves the value alone if there is no such word. */
bool gcode_take_word(struct gcode_block *block, char letter, double *value);

#endif
