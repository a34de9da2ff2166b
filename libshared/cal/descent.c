#include "cal/descent.h"

#include <string.h>

#include "base/array.h"
#include "base/hot.h"

enum {
    POLES = 4
};

#define HIGHEST_POLE 1.5F /* in radians for each column */

bool descent_start(struct descent *descent, const struct frame_layout *layout, int columns,
                   float cap, struct lanes *values, struct lane_array *memory, struct error *err)
{
    size_t size = layout->size;
    if (!lanes_reserve(memory, DESCENT_VECTORS * size + 2 * (size_t)columns, err))
        return false;
    *descent = (struct descent){ .layout = layout,
                                 .cap = cap,
                                 .values = values,
                                 .gradient = memory->at,
                                 .direction = memory->at + size,
                                 .rows = memory->at + DESCENT_VECTORS * size };
    for (int i = 0; i < DESCENT_PAIRS; i++) {
        descent->pairs[i].move = memory->at + (2 + 2 * i) * size;
        descent->pairs[i].change = memory->at + (3 + 2 * i) * size;
    }
    EACH_LANE(lane)
        descent->step.of[lane] = 1;
    return true;
}

/* Sums run in order, so the zeros that only another lane's columns add change nothing. */
static inline void add_dot(const struct lanes *a, const struct lanes *b, int count,
                           struct lanes *total)
{
    struct lanes sum = { 0 };
    for (int i = 0; i < count; i++) {
        sum.halves[0] += a[i].halves[0] * b[i].halves[0];
        sum.halves[1] += a[i].halves[1] * b[i].halves[1];
    }
    EACH_LANE(lane)
        total->of[lane] += sum.of[lane];
}

static inline void add_multiple(const struct lanes *factors, const struct lanes *from, int count,
                                struct lanes *to)
{
    const struct lanes factor = *factors;
    for (int i = 0; i < count; i++) {
        to[i].halves[0] += factor.halves[0] * from[i].halves[0];
        to[i].halves[1] += factor.halves[1] * from[i].halves[1];
    }
}

/* Zero where a value is at a limit and its gradient pushes it further. */
static inline void keep_free(const struct descent *descent, struct frame_range range,
                             const struct lanes *from, struct lanes *to)
{
    const struct lanes *values = descent->values + range.start;
    const struct lanes *gradient = descent->gradient + range.start;
    float cap = descent->cap;
    for (int i = 0; i < range.count; i++) {
        EACH_LANE(lane) {
            float value = values[i].of[lane];
            float slope = gradient[i].of[lane];
            float kept = from[i].of[lane];
            bool is_free = ((value > 0) | (slope < 0)) & ((value < cap) | (slope > 0));
            to[i].of[lane] = is_free ? kept : 0;
        }
    }
}

/*
 * The preconditioner: close to the ramp filter, as a sum of first-order
 * high-pass filters two octaves apart. Run along the row both ways, they cost far less than an FFT.
 */
struct sharpener {
    float decays[POLES];
    float weights[POLES];
    float middle;
};

static struct sharpener design_sharpener(void)
{
    struct sharpener filter = { .middle = 0 };
    float frequency = HIGHEST_POLE * 4;
    for (int pole = 0; pole < POLES; pole++) {
        frequency /= 4;
        float decay = filter.decays[pole] = expf(-frequency);
        filter.weights[pole] = frequency * (1 - decay) / (1 + decay);
        filter.middle += frequency + filter.weights[pole]; /* both runs take the middle away */
    }
    filter.middle += frequency / 2; /* so that even light is not left out */
    return filter;
}

static inline void sharpen(const struct sharpener *filter, const struct lanes *from, int count,
                           struct lanes *to)
{
    for (int way = 0; way < 2; way++) {
        half_lanes states[2][POLES] = { 0 };
        for (int step = 0; step < count; step++) {
            int i = way == 0 ? step : count - 1 - step;
#pragma GCC unroll 2
            for (int half = 0; half < 2; half++) {
                half_lanes value = from[i].halves[half];
                half_lanes sum = way == 0 ? value * filter->middle : to[i].halves[half];
#pragma GCC unroll 4
                for (int pole = 0; pole < POLES; pole++) {
                    states[half][pole] = states[half][pole] * filter->decays[pole] + value;
                    sum -= states[half][pole] * filter->weights[pole];
                }
                to[i].halves[half] = sum;
            }
        }
    }
}

/* A pair that shows no curvature is left out. */
static inline float over_curvature(const struct descent *descent, int pair, int lane, float value)
{
    float curvature = descent->pairs[pair].move_dot_change[pair].of[lane];
    return curvature > 1e-12F ? value / curvature : 0;
}

/* The usual two loops, but on the dot products alone, so that each vector is read only once. */
static void first_loop(const struct descent *descent, struct lanes factors[DESCENT_PAIRS])
{
    for (int i = descent->pair_count - 1; i >= 0; i--) {
        for (int lane = 0; lane < LANES; lane++) {
            float dot = descent->pairs[i].move_dot_gradient.of[lane];
            for (int j = i + 1; j < descent->pair_count; j++)
                dot += factors[j].of[lane] * descent->pairs[i].move_dot_change[j].of[lane];
            factors[i].of[lane] = -over_curvature(descent, i, lane, dot);
        }
    }
}

static void second_loop(const struct descent *descent, const struct lanes dots[DESCENT_PAIRS],
                        struct lanes factors[DESCENT_PAIRS])
{
    for (int i = 0; i < descent->pair_count; i++) {
        for (int lane = 0; lane < LANES; lane++) {
            float dot = descent->scale.of[lane] * dots[i].of[lane];
            for (int j = 0; j < i; j++)
                dot += factors[j].of[lane] * descent->pairs[j].move_dot_change[i].of[lane];
            factors[i].of[lane] = -factors[i].of[lane] - over_curvature(descent, i, lane, dot);
        }
    }
}

/* Sets the direction, its dot product with each change, and the scale. */
HOT_LOOP static void precondition(struct descent *descent, const struct lanes *factors,
                                  struct lanes dots[DESCENT_PAIRS])
{
    const struct sharpener filter = design_sharpener();
    int newest = descent->pair_count - 1;
    struct lanes stiffness = { 0 };
    for (int row = 0; row < descent->layout->row_count; row++) {
        struct frame_range range = descent->layout->rows[row];
        struct lanes *direction = descent->direction + range.start;
        struct lanes *plain = descent->rows;
        struct lanes *sharp = descent->rows + range.count;
        memcpy(plain, descent->gradient + range.start, range.count * sizeof *plain);
        for (int i = 0; i <= newest; i++)
            add_multiple(&factors[i], descent->pairs[i].change + range.start, range.count, plain);
        keep_free(descent, range, plain, plain);
        sharpen(&filter, plain, range.count, sharp);
        keep_free(descent, range, sharp, direction);
        for (int i = 0; i <= newest; i++)
            add_dot(descent->pairs[i].change + range.start, direction, range.count, &dots[i]);
        if (newest < 0)
            continue;
        keep_free(descent, range, descent->pairs[newest].change + range.start, plain);
        sharpen(&filter, plain, range.count, sharp);
        add_dot(plain, sharp, range.count, &stiffness);
    }
    for (int lane = 0; newest >= 0 && lane < LANES; lane++) {
        float curvature = descent->pairs[newest].move_dot_change[newest].of[lane];
        if (over_curvature(descent, newest, lane, 1) > 0 && stiffness.of[lane] > 0)
            descent->scale.of[lane] = curvature / stiffness.of[lane];
    }
}

/* The oldest pair lends its memory to the trial, which becomes the newest. */
static void forget_oldest(struct descent *descent)
{
    struct descent_pair *pairs = descent->pairs;
    struct descent_pair oldest = pairs[0];
    descent->pair_count--;
    for (int i = 0; i < descent->pair_count; i++) {
        pairs[i] = pairs[i + 1];
        memmove(pairs[i].move_dot_change, pairs[i].move_dot_change + 1,
                descent->pair_count * sizeof(struct lanes));
    }
    pairs[descent->pair_count] = oldest;
}

HOT_LOOP void descent_propose(struct descent *descent)
{
    struct lanes factors[DESCENT_PAIRS] = { 0 };
    struct lanes dots[DESCENT_PAIRS] = { 0 };
    first_loop(descent, factors);
    precondition(descent, factors, dots);
    second_loop(descent, dots, factors);

    const struct descent_pair *spare = &descent->pairs[descent->pair_count % DESCENT_PAIRS];
    descent->trial = spare->move;
    descent->trial_gradient = spare->change;
    const struct lanes step = descent->step;
    float cap = descent->cap;
    for (int row = 0; row < descent->layout->row_count; row++) {
        struct frame_range range = descent->layout->rows[row];
        struct lanes *sum = descent->rows;
        lanes_clear(sum, range.count);
        add_multiple(&descent->scale, descent->direction + range.start, range.count, sum);
        for (int i = 0; i < descent->pair_count; i++)
            add_multiple(&factors[i], descent->pairs[i].move + range.start, range.count, sum);
        keep_free(descent, range, sum, sum);
        const struct lanes *values = descent->values + range.start;
        struct lanes *trial = descent->trial + range.start;
        for (int i = 0; i < range.count; i++) {
            EACH_LANE(lane) {
                float value = values[i].of[lane] - step.of[lane] * sum[i].of[lane];
                value = value > 0 ? value : 0;
                trial[i].of[lane] = value < cap ? value : cap;
            }
        }
    }
    if (descent->pair_count == DESCENT_PAIRS)
        forget_oldest(descent);
}

/* Takes the trial in the lanes that accept it, and leaves the differences in its place. */
static inline void take_trial(struct lanes *best, struct lanes *trial, int count, unsigned accepts)
{
    for (int i = 0; i < count; i++) {
        EACH_LANE(lane) {
            float before = best[i].of[lane];
            float after = trial[i].of[lane];
            trial[i].of[lane] = after - before;
            best[i].of[lane] = accepts >> lane & 1 ? after : before;
        }
    }
}

HOT_LOOP void descent_judge(struct descent *descent, const struct lanes *trial_loss,
                            unsigned moving)
{
    unsigned accepts = 0;
    for (int lane = 0; lane < LANES; lane++) {
        bool is_better = (moving >> lane & 1) && trial_loss->of[lane] < descent->loss.of[lane];
        accepts |= (unsigned)is_better << lane;
        descent->loss.of[lane] = is_better ? trial_loss->of[lane] : descent->loss.of[lane];
        descent->step.of[lane] = is_better ? 1 : descent->step.of[lane] / 2;
    }
    int newest = descent->pair_count++;
    for (int i = 0; i <= newest; i++)
        descent->pairs[i].move_dot_gradient = descent->pairs[i].move_dot_change[newest] =
            (struct lanes){ 0 };
    for (int row = 0; row < descent->layout->row_count; row++) {
        struct frame_range range = descent->layout->rows[row];
        struct lanes *change = descent->trial_gradient + range.start;
        take_trial(descent->values + range.start, descent->trial + range.start, range.count,
                   accepts);
        take_trial(descent->gradient + range.start, change, range.count, accepts);
        keep_free(descent, range, change, change);
        keep_free(descent, range, descent->gradient + range.start, descent->rows);
        for (int i = 0; i <= newest; i++) {
            struct descent_pair *pair = &descent->pairs[i];
            add_dot(pair->move + range.start, descent->rows, range.count, &pair->move_dot_gradient);
            add_dot(pair->move + range.start, change, range.count, &pair->move_dot_change[newest]);
        }
    }
}
