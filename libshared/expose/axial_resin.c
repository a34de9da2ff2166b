#include "expose/axial_resin.h"

#include <float.h>
#include <string.h>

#include "base/hot.h"

#define ROUNDING_SLACK 0.995

bool chemistry_check(const struct axial_request *request, const struct machine *machine,
                     struct error *err)
{
    const struct axial_printer *printer = &machine->axial;
    const char *name = machine->profile.name;
    bool is_sqrt = request->kinetics == KINETICS_SQRT;
    if (is_sqrt && !(printer->cure_rate > 0 && printer->gel_point > 0))
        return FAIL_IN(err, name, "--kinetics sqrt needs %s in [resin], above 0",
                       printer->cure_rate > 0 ? "gel_point" : "cure_rate");
    if (request->has_oxygen && !profile_find(&machine->profile, "resin", "oxygen_dose"))
        return FAIL_IN(err, name, "--oxygen needs oxygen_dose in [resin]");
    if (request->has_oxygen && !is_sqrt && printer->oxygen_dose >= printer->curing_dose)
        return FAIL_IN(err, name, "oxygen_dose is a part of curing_dose, and must be less than it");
    return true;
}

struct chemistry chemistry_of(const struct axial_request *request, const struct reel *reel)
{
    const struct axial_printer *printer = &reel->job.machine->axial;
    double oxygen_dose = request->has_oxygen ? printer->oxygen_dose : 0;
    double solid_from = printer->curing_dose - oxygen_dose;
    double least_dose = printer->curing_dose;
    if (request->kinetics == KINETICS_SQRT) {
        /* Steady light makes the most of a dose: (∫ √I dt)² ≤ time · ∫ I dt. */
        double root = -log1p(-printer->gel_point) / printer->cure_rate;
        solid_from = printer->gel_point;
        least_dose = oxygen_dose + root * root / (reel->turns * 60 / printer->rpm);
    }
    return (struct chemistry){ .is_sqrt = request->kinetics == KINETICS_SQRT,
                               .turns = (float)reel->turns,
                               .oxygen_dose = (float)oxygen_dose,
                               .cure_rate = (float)printer->cure_rate,
                               .solid_from = (float)solid_from,
                               .least_dose = (float)(least_dose * ROUNDING_SLACK / reel->turns) };
}

static bool any_reaches(const struct lanes values[TILE_AREA], float least)
{
    int count = 0;
    for (int i = 0; i < TILE_AREA; i++) {
        for (int lane = 0; lane < LANES; lane++)
            count += values[i].of[lane] >= least;
    }
    return count > 0;
}

/* Where a voxel stands in the turn during which its oxygen runs out. */
struct onset {
    struct lanes oxygen[TILE_AREA];      /* the dose that it still has to get */
    struct lanes later_turns[TILE_AREA]; /* -1 if the oxygen outlasts the print */
};

static void find_onset(const struct chemistry *chemistry, const struct lanes doses[TILE_AREA],
                       struct onset *onset)
{
    for (int i = 0; i < TILE_AREA; i++) {
        for (int lane = 0; lane < LANES; lane++) {
            float dose = MAX(doses[i].of[lane], FLT_MIN);
            float idle_turns = floorf(fminf(chemistry->oxygen_dose / dose, chemistry->turns));
            onset->oxygen[i].of[lane] = chemistry->oxygen_dose - idle_turns * dose;
            onset->later_turns[i].of[lane] = chemistry->turns - idle_turns - 1;
        }
    }
}

/* A spell counts in all turns after the onset's, and in that one as far as the oxygen is spent. */
HOT_LOOP static void add_after_onset(const struct lanes *restrict doses,
                                     const struct lanes *restrict roots,
                                     struct onset *restrict onset, struct lanes *restrict sums)
{
    for (int i = 0; i < TILE_AREA; i++) {
        for (int lane = 0; lane < LANES; lane++) {
            float dose = doses[i].of[lane];
            float oxygen = onset->oxygen[i].of[lane];
            float spent = oxygen < dose ? oxygen : dose;
            float share = 1 - spent / (dose + FLT_MIN);
            onset->oxygen[i].of[lane] = oxygen - spent;
            sums[i].of[lane] += roots[i].of[lane] * (onset->later_turns[i].of[lane] + share);
        }
    }
}

/* Replaces the doses of one turn with the print's integrals of √I. */
static void integrate_roots(const struct chemistry *chemistry, const struct turn *turn,
                            const struct lighting *light, const struct tile *tile,
                            struct lanes values[TILE_AREA])
{
    struct onset onset;
    find_onset(chemistry, values, &onset);
    memset(values, 0, TILE_AREA * sizeof *values);
    for (const struct spell *spell = turn->spells; spell < turn->spells + turn->count; spell++) {
        struct lanes doses[TILE_AREA] = { 0 };
        struct lanes roots[TILE_AREA] = { 0 };
        if (chemistry->oxygen_dose > 0)
            spell_add_dose(turn, spell, light, tile, doses);
        spell_add_root(turn, spell, light, tile, roots);
        add_after_onset(doses, roots, &onset, values);
    }
}

bool tile_respond(const struct chemistry *chemistry, const struct turn *turn,
                  const struct lighting *light, const struct tile *tile, bool may_skip,
                  struct lanes responses[TILE_AREA])
{
    memset(responses, 0, TILE_AREA * sizeof *responses);
    for (size_t i = 0; i < turn->count; i++)
        spell_add_dose(turn, &turn->spells[i], light, tile, responses);
    if (may_skip && !any_reaches(responses, chemistry->least_dose))
        return false;
    if (chemistry->is_sqrt)
        integrate_roots(chemistry, turn, light, tile, responses);
    for (int i = 0; i < TILE_AREA; i++) {
        for (float *value = responses[i].of; value < responses[i].of + LANES; value++) {
            float response = chemistry->is_sqrt
                                 ? -expm1f(-chemistry->cure_rate * *value)
                                 : *value * chemistry->turns - chemistry->oxygen_dose;
            *value = MAX(response, 0.0f);
        }
    }
    return true;
}
