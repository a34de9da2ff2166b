/* What G-code means to a laser: M3, M4, M5 and S, with X and Y as the mirrors' settings. */
#include <math.h>

#include "base/array.h"
#include "scanread/format.h"
#include "scanread/gcode_motion.h"

struct gcode_job {
    struct beam *beam;
    struct remarks *remarks;
    const struct laser_printer *printer;
    struct gcode_motion motion;
    bool is_on;
    double s;
    bool has_s;
    bool has_codes;
    bool has_overrun;
    bool is_light_stale; /* the power, z or tool may have changed since beam_light */
};

static void start(void *state, struct beam *beam, struct jobfile *source)
{
    (void)source;
    *(struct gcode_job *)state = (struct gcode_job){ .beam = beam,
                                                     .remarks = &beam->remarks,
                                                     .printer = &beam->machine->laser,
                                                     .is_light_stale = true };
}

static bool is_lit(const struct gcode_job *job)
{
    return job->is_on && job->s > 0;
}

static bool light(struct gcode_job *job, struct error *err)
{
    double most = job->printer->gcode.max_power;
    if (!job->is_light_stale)
        return true;
    job->is_light_stale = false;
    if (job->s > most)
        remark(job->remarks, "S%g is above the max_power of %g, and is taken as that", job->s,
               most);
    double resolution = fmin(100 / most, 100.0 / 255);
    return beam_light(job->beam, fmin(job->s / most, 1) * 100, resolution, err);
}

static bool draw(struct gcode_job *job, const struct gcode_move *move, struct error *err)
{
    double field = job->printer->field;
    double shares[2][2];
    for (int piece = 0; piece <= move->pieces; piece++) {
        double point[3];
        gcode_move_point(move, piece, point);
        if (MIN(point[0], point[1]) < -1e-4 || MAX(point[0], point[1]) > field + 1e-4)
            remark(job->remarks, "X%g Y%g is outside the field", point[0], point[1]);
        for (int axis = 0; axis < 2; axis++)
            shares[piece % 2][axis] = point[axis] / field;
        if (piece > 0 && !beam_sweep(job->beam, shares[1 - piece % 2], shares[piece % 2], err))
            return false;
    }
    return true;
}

static void check_speed(struct gcode_job *job, const struct gcode_move *move)
{
    const struct gcode_dialect *dialect = &job->printer->gcode;
    const double *sweep = job->beam->mirrors.sweep;
    if (move->kind == MOVE_DWELL) {
        double seconds = move->dwell / (dialect->dwells_in_ms ? 1000 : 1);
        double speed = job->beam->tool->width / seconds;
        beam_check_speed(job->beam, speed, speed, speed);
        return;
    }
    double speed = job->motion.feed / (dialect->feeds_per_second ? 1 : 60);
    double least = speed * MIN(sweep[0], sweep[1]) / job->printer->field;
    double most = speed * MAX(sweep[0], sweep[1]) / job->printer->field;
    beam_check_speed(job->beam, (least + most) / 2, least, most * (1 + 1e-6));
}

static bool obey_move(struct gcode_job *job, const struct gcode_move *move, bool knew_place,
                      struct error *err)
{
    bool changes_z = move->from[2] != move->to[2];
    bool changes_place = move->from[0] != move->to[0] || move->from[1] != move->to[1];
    if (job->motion.is_set[2] && job->beam->z != move->to[2]) {
        job->beam->z = move->to[2];
        job->is_light_stale = true;
    }
    if (job->is_on && !job->has_s && move->kind != MOVE_RAPID)
        remark(job->remarks, "the beam is on but has had no S, so it cures nothing");
    if (!is_lit(job) || (move->kind == MOVE_DWELL && move->dwell <= 0))
        return true;
    if (changes_z)
        remark(job->remarks, "the beam is lit during a Z move; put M5 before it");
    if (move->kind == MOVE_RAPID && changes_place)
        remark(job->remarks, "the beam is on during a G0, which is taken as dark, as in Grbl; "
                             "other controllers would cure it");
    if (move->kind == MOVE_RAPID || (changes_z && !changes_place && move->pieces == 1))
        return true;
    if (!knew_place)
        remark(job->remarks, "the beam is lit before X and Y are set; they are assumed to be 0");
    if (!light(job, err))
        return false;
    check_speed(job, move);
    return draw(job, move, err);
}

static bool read_steps(struct gcode_job *job, const struct gcode_block *block, struct error *err)
{
    for (int i = 0; i < block->comment_count; i++) {
        bool is_step;
        if (!beam_read_step(job->beam, block->comments[i], &is_step, err))
            return false;
        job->is_light_stale |= is_step;
    }
    return true;
}

static bool obey(struct gcode_job *job, struct gcode_block *block, struct error *err)
{
    bool knew_place = job->motion.is_set[0] && job->motion.is_set[1];
    bool turns_on = gcode_take_code(block, 'M', 3) || gcode_take_code(block, 'M', 4);
    bool turns_off = gcode_take_code(block, 'M', 5);
    if (turns_on && turns_off)
        return FAIL(err, "it turns the beam both on and off");
    job->is_on = turns_on || (job->is_on && !turns_off);

    /* Without M3 or M4, an S may be an unknown code's, which gcode_move then drops. */
    double s = job->s;
    bool has_s = turns_on && gcode_take_word(block, 'S', &s);
    struct gcode_move move;
    if (!gcode_move(&job->motion, block, &move, err))
        return false;
    job->has_s |= has_s || gcode_take_word(block, 'S', &s);
    if (s < 0)
        return FAIL(err, "S must not be negative");
    job->is_light_stale |= s != job->s;
    job->s = s;
    gcode_name_rest(block, job->remarks);
    return move.kind == MOVE_NONE || obey_move(job, &move, knew_place, err);
}

static bool read_line(void *state, char *line, struct error *err)
{
    struct gcode_job *job = state;
    struct gcode_block block;
    if (!gcode_parse(line, &block, err))
        return false;
    if (job->motion.has_ended) {
        if (block.letters && !job->has_overrun)
            remark(job->remarks, "this and what follows come after the end, and are not run");
        job->has_overrun |= block.letters != 0;
        return true;
    }
    job->motion.has_ended = block.is_percent && job->has_codes;
    job->has_codes |= block.code_count > 0;
    if (!read_steps(job, &block, err) || !obey(job, &block, err))
        return false;
    if (job->motion.has_ended && is_lit(job))
        remark(job->remarks, "the beam is still lit at the end; put M5 before it");
    return true;
}

/* Many programs write no end mark, so only a job with our steps is surely cut without one. */
static bool finish(void *state, struct error *err)
{
    struct gcode_job *job = state;
    if (job->motion.has_ended)
        return true;
    if (job->beam->step.tool)
        return FAIL(err, "the job is cut short: M2 must end it");
    remark(job->remarks, "no M2 or M30 ends the job, so it may be cut short%s",
           is_lit(job) ? ", and the beam is still lit" : "");
    return true;
}

const struct scan_format gcode_reader = { .begins = gcode_begins,
                                          .state_size = sizeof(struct gcode_job),
                                          .start = start,
                                          .read_line = read_line,
                                          .finish = finish };
