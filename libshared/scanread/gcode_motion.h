/* The modes and moves that G-code has on any machine. What a move does is the caller's matter. */
#ifndef LITHOPIPE_SCANREAD_GCODE_MOTION_H
#define LITHOPIPE_SCANREAD_GCODE_MOTION_H

#include "scanread/gcode_block.h"
#include "scanread/remarks.h"

enum move_kind {
    MOVE_NONE,
    MOVE_RAPID,
    MOVE_LINE,
    MOVE_CLOCKWISE,
    MOVE_COUNTERCLOCKWISE,
    MOVE_DWELL
};

/* Zero-initialise it. Lengths are mm, and the axes start at 0. */
struct gcode_motion {
    double position[3];
    bool is_set[3];   /* a move has named the axis */
    double offset[3]; /* of G92 */
    double feed;      /* mm in the dialect's unit of time; 0 until it is given */
    enum move_kind mode;
    bool is_inches;
    bool is_relative;
    bool has_ended;
};

struct gcode_move {
    enum move_kind kind;
    double from[3];
    double to[3];
    double dwell; /* in the dialect's unit */
    int pieces;   /* straight ones that follow the move to within 0.02 microns */

    /* Of an arc. */
    double centre[2];
    double turn;
};

/*
 * Takes the codes and words of modes, motion and the program's end. Call it when the machine's own
 * codes have been taken: beside a code that nobody knows, words are taken to be that code's.
 */
bool gcode_move(struct gcode_motion *motion, struct gcode_block *block, struct gcode_move *move,
                struct error *err);

/* Where the first `piece` pieces end. */
void gcode_move_point(const struct gcode_move *move, int piece, double point[3]);

/* Names what nobody took. */
void gcode_name_rest(const struct gcode_block *block, struct remarks *remarks);

#endif
