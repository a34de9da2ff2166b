#include "expose/axial_turn.h"

#include <stdlib.h>
#include <string.h>

#include "base/hot.h"
#include "expose/axial_taps.h"

/* In one spell, a voxel moves along a line that is nearly straight, and short. */
#define LONGEST_SPELL (1.5 * M_PI / 180)
#define MOST_PIXELS_A_SPELL 6.5

#define SHADOW_STEP (0.1 * M_PI / 180) /* while the edge of a shadow passes */
#define ROOT_SAMPLES_A_PIXEL 3

enum {
    CAUSTIC_STEPS = 4, /* a spell's, where rays cross and the light changes fast */
    MOST_STEPS = 64,
    KNOTS_AHEAD = 3
};

/* The fans whose rays can light a tile in some spell. */
struct lit_fans {
    int count;
    int fans[MOST_FANS];
    struct knot_range {
        int first;
        int last;
        float most_gain;
    } ranges[MOST_FANS];
    bool has_caustic;
};

bool turn_plan(struct turn *turn, const struct reel *reel, struct error *err)
{
    const struct axial_printer *printer = &reel->job.machine->axial;
    double frame_angle = 2 * M_PI / (double)reel->count;
    double longest =
        fmin(LONGEST_SPELL, MOST_PIXELS_A_SPELL * printer->pixel / (printer->optics.vial / 2));
    longest = fmax(longest, LONGEST_SPELL / MOST_STEPS);
    size_t spells_a_frame = printer->optics.is_turning ? (size_t)ceil(frame_angle / longest) : 1;
    turn->count = reel->count * spells_a_frame;
    turn->seconds = (float)(60 / printer->rpm / (double)turn->count);
    turn->sweep = printer->optics.is_turning ? (float)(2 * M_PI / (double)turn->count) : 0;
    turn->pixel = (float)printer->pixel;
    turn->spells = array_new(turn->count, sizeof *turn->spells);
    if (!turn->spells)
        return FAIL_MEMORY(err);
    for (size_t i = 0; i < turn->count; i++) {
        double turned = (((double)i + 0.5) / (double)spells_a_frame - 0.5) * frame_angle;
        double angle = reel->angle0 * M_PI / 180 + (printer->is_clockwise ? turned : -turned);
        turn->spells[i] = (struct spell){ i / spells_a_frame, (float)angle, (float)cos(angle),
                                          (float)sin(angle) };
    }
    return fans_trace(&turn->fans, &printer->optics, err);
}

void turn_free(struct turn *turn)
{
    fans_free(&turn->fans);
    free(turn->spells);
}

static struct lit_fans find_lit_fans(const struct turn *turn, const struct spell *spell,
                                     const struct lighting *light, const struct tile *tile)
{
    float x = (tile->x[0] + tile->x[TILE_AREA - 1]) / 2;
    float y = (tile->y[0] + tile->y[TILE_AREA - 1]) / 2;
    float radius = sqrtf((x - tile->x[0]) * (x - tile->x[0]) + (y - tile->y[0]) * (y - tile->y[0]));
    float reach = radius + sqrtf(x * x + y * y) * turn->sweep / 2;
    struct lit_fans lit;
    lit.count = 0;
    lit.has_caustic = false;
    for (int fan = 0; fan < turn->fans.count; fan++) {
        struct ray_span span = fans_span(&turn->fans, fan, x * spell->cosine + y * spell->sine,
                                         y * spell->cosine - x * spell->sine, reach);
        double first = floor((span.low_u - light->first_u) / light->spacing);
        double last = ceil((span.high_u - light->first_u) / light->spacing);
        first = MAX(first, 0);
        last = MIN(last, light->knot_count - 1);
        if (span.most_gain == 0 || first > last)
            continue;
        lit.has_caustic |= fan > 0;
        lit.fans[lit.count] = fan;
        lit.ranges[lit.count++] = (struct knot_range){ (int)first, (int)last, span.most_gain };
    }
    return lit;
}

/* A turn's knots outgrow the cache, and each frame's lie too far on for the processor to guess. */
static inline __attribute__((always_inline)) void prefetch_next_frame(const struct turn *turn,
                                                                      const struct spell *spell,
                                                                      const struct lighting *light,
                                                                      const struct lit_fans *lit)
{
    if (lit->count == 0 || spell + 1 == turn->spells + turn->count)
        return;
    const struct lanes *knots = lighting_of_frame(light, spell[1].frame);
    for (int knot = lit->ranges->first - KNOTS_AHEAD; knot <= lit->ranges->last + KNOTS_AHEAD;
         knot++) {
        __builtin_prefetch(&knots[knot].of[0], 0, 2);
        __builtin_prefetch(&knots[knot].of[LANES / 2], 0, 2);
    }
}

HOT_LOOP float turn_most_dose(const struct turn *turn, const struct lighting *light,
                              const struct tile *tile)
{
    struct lanes sum = { 0 };
    for (const struct spell *spell = turn->spells; spell < turn->spells + turn->count; spell++) {
        struct lit_fans lit = find_lit_fans(turn, spell, light, tile);
        const struct lanes *knots = lighting_of_frame(light, spell->frame);
        prefetch_next_frame(turn, spell, light, &lit);
        for (const struct knot_range *range = lit.ranges; range < lit.ranges + lit.count; range++) {
            struct lanes most = { 0 };
            for (int knot = range->first; knot <= range->last; knot++) {
                for (int lane = 0; lane < LANES; lane++)
                    most.of[lane] = MAX(most.of[lane], knots[knot].of[lane]);
            }
            for (int lane = 0; lane < LANES; lane++)
                sum.of[lane] += most.of[lane] * range->most_gain;
        }
    }
    float most = 0;
    for (int lane = 0; lane < LANES; lane++)
        most = MAX(most, sum.of[lane]);
    return most * turn->seconds;
}

/* Where the voxels' rays come from, when the angle is `ahead` of the spell's, by a small amount. */
static void land(const struct turn *turn, const struct spell *spell, float ahead, int fan,
                 const struct lighting *light, const struct tile *tile,
                 struct landing *restrict out)
{
    float straight = 1 - ahead * ahead / 2;
    float cosine = spell->cosine * straight - spell->sine * ahead;
    float sine = spell->sine * straight + spell->cosine * ahead;
    for (int i = 0; i < TILE_AREA; i++) {
        out->knot[i] = tile->x[i] * cosine + tile->y[i] * sine;
        out->gain[i] = 1;
        out->angle[i] = spell->angle + ahead;
    }
    if (turn->fans.items[fan]) {
        float columns[TILE_AREA];
        float rows[TILE_AREA];
        for (int i = 0; i < TILE_AREA; i++) {
            columns[i] = fans_place(&turn->fans, out->knot[i]);
            rows[i] = fans_place(&turn->fans, tile->y[i] * cosine - tile->x[i] * sine);
        }
        for (int i = 0; i < TILE_AREA; i++) {
            arrival ray = fan_at(turn->fans.items[fan], columns[i], rows[i]);
            out->knot[i] = ray[ARRIVAL_U];
            out->gain[i] = ray[ARRIVAL_GAIN];
            out->angle[i] += ray[ARRIVAL_BEND];
        }
    }
    float first_u = (float)light->first_u;
    float knots_a_mm = (float)(1 / light->spacing);
    for (int i = 0; i < TILE_AREA; i++)
        out->knot[i] = (out->knot[i] - first_u) * knots_a_mm;
}

/* The middle of one of a spell's equal steps. */
static float step_middle(const struct turn *turn, int step, int steps)
{
    return (((float)step + 0.5f) / (float)steps - 0.5f) * turn->sweep;
}

static void land_pair(const struct turn *turn, const struct spell *spell, int step, int steps,
                      int fan, const struct lighting *light, const struct tile *tile,
                      struct landing pair[2])
{
    float middle = step_middle(turn, step, steps);
    float gauss = turn->sweep / (float)steps / (2 * SQRT_3);
    land(turn, spell, middle - gauss, fan, light, tile, &pair[0]);
    land(turn, spell, middle + gauss, fan, light, tile, &pair[1]);
}

static bool shadow_passes(const struct tile *tile, const struct landing pair[2])
{
    uint32_t changes = 0;
    for (int i = 0; i < TILE_AREA; i++) {
        float middle = (pair[0].angle[i] + pair[1].angle[i]) / 2;
        float half = fabsf(pair[1].angle[i] - pair[0].angle[i]) * (SQRT_3 / 2);
        const uint32_t *lanes = tile->shade->lanes[i];
        int last = shade_direction(middle + half);
        for (int direction = shade_direction(middle - half); direction < last; direction++)
            changes |= lanes[direction % SHADE_DIRECTIONS] ^ lanes[last % SHADE_DIRECTIONS];
    }
    return changes != 0;
}

/* How many steps a spell needs, given the pair for all of it. */
static int count_steps(const struct turn *turn, const struct lit_fans *lit, const struct tile *tile,
                       const struct landing pair[2], float knots_a_step)
{
    float steps = ceilf(landings_sweep(pair) / knots_a_step);
    steps = MAX(steps, lit->has_caustic ? (float)CAUSTIC_STEPS : 1);
    if (tile->shade && shadow_passes(tile, pair))
        steps = MAX(steps, ceilf(turn->sweep / (float)SHADOW_STEP));
    return (int)MIN(steps, (float)MOST_STEPS);
}

HOT_LOOP void spell_add_dose(const struct turn *turn, const struct spell *spell,
                             const struct lighting *light, const struct tile *tile,
                             struct lanes *doses)
{
    struct lit_fans lit = find_lit_fans(turn, spell, light, tile);
    struct landing pair[2];
    struct taps taps;
    prefetch_next_frame(turn, spell, light, &lit);
    for (const int *fan = lit.fans; fan < lit.fans + lit.count; fan++) {
        if (turn->sweep == 0) {
            land(turn, spell, 0, *fan, light, tile, pair);
            taps_of_point(pair, tile, turn->seconds, &taps);
            taps_apply(&taps, light, spell->frame, doses);
            continue;
        }
        land_pair(turn, spell, 0, 1, *fan, light, tile, pair);
        int steps = count_steps(turn, &lit, tile, pair, LONGEST_SWEEP);
        for (int step = 0; step < steps; step++) {
            if (steps > 1)
                land_pair(turn, spell, step, steps, *fan, light, tile, pair);
            taps_of_sweep(pair, tile, turn->seconds / (float)steps, &taps);
            taps_apply(&taps, light, spell->frame, doses);
        }
    }
}

/* The root of a mean is not the mean of the roots, so this takes samples. */
HOT_LOOP void spell_add_root(const struct turn *turn, const struct spell *spell,
                             const struct lighting *light, const struct tile *tile,
                             struct lanes *roots)
{
    struct lit_fans lit = find_lit_fans(turn, spell, light, tile);
    if (lit.count == 0)
        return;
    struct landing pair[2];
    land_pair(turn, spell, 0, 1, lit.fans[0], light, tile, pair);
    float knots_a_step = turn->pixel / (float)light->spacing / ROOT_SAMPLES_A_PIXEL;
    int steps = turn->sweep == 0 ? 1 : count_steps(turn, &lit, tile, pair, knots_a_step);
    float seconds = turn->seconds / (float)steps;
    for (int step = 0; step < steps; step++) {
        struct lanes intensities[TILE_AREA];
        memset(intensities, 0, sizeof intensities);
        for (const int *fan = lit.fans; fan < lit.fans + lit.count; fan++) {
            struct taps taps;
            land(turn, spell, step_middle(turn, step, steps), *fan, light, tile, pair);
            taps_of_point(pair, tile, 1, &taps);
            taps_apply(&taps, light, spell->frame, intensities);
        }
        for (int i = 0; i < TILE_AREA; i++) {
            for (int lane = 0; lane < LANES; lane++)
                roots[i].of[lane] += sqrtf(intensities[i].of[lane]) * seconds;
        }
    }
}
