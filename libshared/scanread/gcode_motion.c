#include "scanread/gcode_motion.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/array.h"

#define ARC_SAG 2e-5      /* mm */
#define ARC_MISMATCH 0.01 /* mm by which the radii at an arc's two ends may differ */

enum {
    MOST_PIECES = 100000
};

static void take_modes(struct gcode_motion *motion, struct gcode_block *block)
{
    /* These ask for what is assumed anyway. */
    static const double defaults[] = { 17, 40, 49, 54, 61, 80, 91.1, 94 };
    for (size_t i = 0; i < COUNT_OF(defaults); i++)
        gcode_take_code(block, 'G', defaults[i]);
    if (gcode_take_code(block, 'G', 20))
        motion->is_inches = true;
    if (gcode_take_code(block, 'G', 21))
        motion->is_inches = false;
    if (gcode_take_code(block, 'G', 90))
        motion->is_relative = false;
    if (gcode_take_code(block, 'G', 91))
        motion->is_relative = true;
    if (gcode_take_code(block, 'M', 2) || gcode_take_code(block, 'M', 30))
        motion->has_ended = true;
}

static bool take_length(const struct gcode_motion *motion, struct gcode_block *block, char letter,
                        double *length)
{
    if (!gcode_take_word(block, letter, length))
        return false;
    *length *= motion->is_inches ? 25.4 : 1;
    return true;
}

static bool take_axes(struct gcode_motion *motion, struct gcode_block *block, bool sets_offset)
{
    bool has_any = false;
    for (int axis = 0; axis < 3; axis++) {
        double value;
        if (!take_length(motion, block, "XYZ"[axis], &value))
            continue;
        has_any = true;
        if (sets_offset) {
            motion->offset[axis] = motion->position[axis] - value;
            continue;
        }
        motion->position[axis] =
            value + (motion->is_relative ? motion->position[axis] : motion->offset[axis]);
        motion->is_set[axis] = true;
    }
    return has_any;
}

static double radius_at(const struct gcode_move *move, const double point[3])
{
    return hypot(point[0] - move->centre[0], point[1] - move->centre[1]);
}

static double angle_at(const struct gcode_move *move, const double point[3])
{
    return atan2(point[1] - move->centre[1], point[0] - move->centre[0]);
}

/* A negative radius asks for the longer way round. */
static bool centre_from_radius(struct gcode_move *move, double radius, struct error *err)
{
    const double chord[2] = { move->to[0] - move->from[0], move->to[1] - move->from[1] };
    double length = hypot(chord[0], chord[1]);
    if (length == 0 || length / 2 > fabs(radius) + ARC_MISMATCH)
        return FAIL(err, "no one arc of radius %g joins the two ends", fabs(radius));
    double aside = sqrt(fmax(radius * radius - length * length / 4, 0)) / length;
    if ((move->kind == MOVE_CLOCKWISE) == (radius > 0))
        aside = -aside;
    move->centre[0] = move->from[0] + chord[0] / 2 - aside * chord[1];
    move->centre[1] = move->from[1] + chord[1] / 2 + aside * chord[0];
    return true;
}

static bool take_arc(const struct gcode_motion *motion, struct gcode_block *block,
                     struct gcode_move *move, struct error *err)
{
    double radius;
    bool has_centre = false;
    for (int axis = 0; axis < 2; axis++) {
        double offset = 0;
        has_centre |= take_length(motion, block, "IJ"[axis], &offset);
        move->centre[axis] = move->from[axis] + offset;
    }
    if (!has_centre && !take_length(motion, block, 'R', &radius))
        return FAIL(err, "an arc needs I and J, or R");
    if (!has_centre && !centre_from_radius(move, radius, err))
        return false;
    radius = radius_at(move, move->from);
    if (fabs(radius - radius_at(move, move->to)) > ARC_MISMATCH)
        return FAIL(err, "the arc starts %g from its centre, but ends %g from it", radius,
                    radius_at(move, move->to));
    double sense = move->kind == MOVE_CLOCKWISE ? -1 : 1;
    double turn = sense * (angle_at(move, move->to) - angle_at(move, move->from));
    if (turn < 1e-9)
        turn += 2 * M_PI;
    move->turn = sense * turn;
    move->pieces = (int)fmin(turn * sqrt(radius / (8 * ARC_SAG)) + 1, MOST_PIECES);
    return true;
}

static bool has_word(const struct gcode_block *block, char letter)
{
    return block->letters >> (letter - 'A') & 1;
}

/* Coolant and the like take no words, so a move on their line still counts. */
static bool has_code_with_words(const struct gcode_block *block)
{
    for (int i = 0; i < block->code_count; i++) {
        if (block->codes[i].letter == 'G' || block->codes[i].number > 9)
            return true;
    }
    return false;
}

bool gcode_move(struct gcode_motion *motion, struct gcode_block *block, struct gcode_move *move,
                struct error *err)
{
    *move = (struct gcode_move){ .pieces = 1 };
    memcpy(move->from, motion->position, sizeof move->from);
    memcpy(move->to, motion->position, sizeof move->to);
    int motion_codes = 0;
    for (int code = 0; code <= 3 && block->code_count > 0; code++) {
        if (gcode_take_code(block, 'G', code)) {
            motion->mode = MOVE_RAPID + code;
            motion_codes++;
        }
    }
    if (motion_codes > 1)
        return FAIL(err, "it has more than one of G0, G1, G2 and G3");
    if (block->code_count > 0)
        take_modes(motion, block);
    if (gcode_take_code(block, 'G', 92))
        take_axes(motion, block, true);
    if (gcode_take_code(block, 'G', 4)) {
        move->kind = MOVE_DWELL;
        return gcode_take_word(block, 'P', &move->dwell) || FAIL(err, "G4 needs P, its time");
    }
    if (motion_codes == 0 && has_code_with_words(block)) {
        block->letters = 0;
        return true;
    }
    take_length(motion, block, 'F', &motion->feed);
    bool is_arc = motion->mode >= MOVE_CLOCKWISE;
    if (!take_axes(motion, block, false)
        && !(is_arc && (has_word(block, 'I') || has_word(block, 'J'))))
        return true;
    if (motion->mode == MOVE_NONE)
        return FAIL(err, "it gives a position before any G0 or G1");
    if (motion->mode != MOVE_RAPID && motion->feed <= 0)
        return FAIL(err, "it moves with no feed; give F");
    move->kind = motion->mode;
    memcpy(move->to, motion->position, sizeof move->to);
    return !is_arc || take_arc(motion, block, move, err);
}

void gcode_move_point(const struct gcode_move *move, int piece, double point[3])
{
    memcpy(point, piece == 0 ? move->from : move->to, sizeof move->to);
    if (piece == 0 || piece == move->pieces)
        return;
    double share = (double)piece / move->pieces;
    double radius = (1 - share) * radius_at(move, move->from) + share * radius_at(move, move->to);
    double angle = angle_at(move, move->from) + share * move->turn;
    point[0] = move->centre[0] + radius * cos(angle);
    point[1] = move->centre[1] + radius * sin(angle);
    point[2] = (1 - share) * move->from[2] + share * move->to[2];
}

void gcode_name_rest(const struct gcode_block *block, struct remarks *remarks)
{
    char name[REMARK_NAME_SIZE];
    if (block->macro)
        remark_unmodelled(remarks, block->macro);
    for (int i = 0; i < block->code_count; i++) {
        snprintf(name, sizeof name, "%c%g", block->codes[i].letter, block->codes[i].number);
        remark_unmodelled(remarks, name);
    }
    for (char letter = 'A'; block->letters && letter <= 'Z'; letter++) {
        if (has_word(block, letter)) {
            snprintf(name, sizeof name, "the word %c", letter);
            remark_unmodelled(remarks, name);
        }
    }
}
