#include "scanread/samples.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"

enum {
    SHORTEST_CHORD = 2, /* in codes: single steps would measure the staircase, not the path */
    HIDDEN_CODES = 8,   /* of a path that rounding can hide */
    STRETCH_IN_DOUBTS = 16
};

static double code_size(const struct samples *samples, int axis)
{
    return samples->beam->mirrors.sweep[axis] / samples->top_code;
}

/* How much longer than measured a stretch may be. A dot counts as one width. */
static double length_doubt(const struct samples *samples)
{
    return samples->beam->tool->width + HIDDEN_CODES * code_size(samples, 0);
}

static void judge_stretch(struct samples *samples)
{
    double count = (double)samples->count;
    double length = samples->length;
    double least = (length - SHORTEST_CHORD * code_size(samples, 0)) / (count + 1);
    double most = count > 2 ? (length + length_doubt(samples)) / (count - 2) : INFINITY;
    if (count > 0)
        beam_check_speed(samples->beam, length / count * samples->rate, least * samples->rate,
                         most * samples->rate);
    samples->length = 0;
    samples->count = 0;
}

static void measure(struct samples *samples)
{
    int across = samples->position[0] - samples->mark[0];
    int along = samples->position[1] - samples->mark[1];
    if (abs(across) < SHORTEST_CHORD && abs(along) < SHORTEST_CHORD)
        return;
    double x = across * samples->beam->mirrors.sweep[0];
    double y = along * samples->beam->mirrors.sweep[1];
    samples->length += sqrt(x * x + y * y) / samples->top_code;
    memcpy(samples->mark, samples->position, sizeof samples->mark);
    if (samples->length >= STRETCH_IN_DOUBTS * length_doubt(samples))
        judge_stretch(samples);
}

static bool draw(struct samples *samples, struct error *err)
{
    double top = samples->top_code;
    const double from[2] = { samples->start[0] / top, samples->start[1] / top };
    const double to[2] = { samples->position[0] / top, samples->position[1] / top };
    memcpy(samples->start, samples->position, sizeof samples->start);
    return beam_sweep(samples->beam, from, to, err);
}

bool samples_break(struct samples *samples, struct error *err)
{
    if (!samples->is_open)
        return true;
    samples->is_open = false;
    judge_stretch(samples);
    return draw(samples, err);
}

static bool open_line(struct samples *samples, struct error *err)
{
    struct beam *beam = samples->beam;
    samples->is_open = true;
    memcpy(samples->start, samples->position, sizeof samples->start);
    memcpy(samples->mark, samples->position, sizeof samples->mark);
    if (samples->power == POWER_OF_TOOL)
        return beam_require_tool(beam, err) && beam_light_to_depth(beam, beam->tool->height, err);
    double resolution = 100.0 / samples->top_power;
    return beam_light(beam, samples->power * resolution, resolution, err);
}

/* Only a sample that lies exactly straight ahead joins the line, so no edge moves. */
static bool lies_ahead(const struct samples *samples, int x, int y)
{
    int64_t line_x = samples->position[0] - samples->start[0];
    int64_t line_y = samples->position[1] - samples->start[1];
    int64_t step_x = x - samples->position[0];
    int64_t step_y = y - samples->position[1];
    return line_x * step_y == line_y * step_x && line_x * step_x + line_y * step_y >= 0;
}

bool samples_add(struct samples *samples, int x, int y, int power, struct error *err)
{
    if (power != samples->power && !samples_break(samples, err))
        return false;
    samples->power = power;
    if (power == 0 || !samples->has_position) {
        samples->position[0] = x;
        samples->position[1] = y;
        samples->has_position = true;
    }
    if (power == 0)
        return true;
    if ((!samples->is_open && !open_line(samples, err))
        || (!lies_ahead(samples, x, y) && !draw(samples, err)))
        return false;
    samples->position[0] = x;
    samples->position[1] = y;
    samples->count++;
    measure(samples);
    return true;
}
