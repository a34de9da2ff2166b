#include "infill/outcome.h"

#include "base/json.h"
#include "stack/layering.h"

/* Of the lattice's volume. */
#define MOST_LOOSE 0.25

/* A fragment that has this share of a cell's lattice is a lost feature, and no crumb. */
#define NOTABLE_FRAGMENT 0.5

#define NOTABLE_DENSITY_MISS 0.01
#define LEAST_WALL_VOXELS 2

static double volume_of(const struct filling *filling, uint64_t voxels)
{
    const struct layer *first = &filling->part->first;
    return (double)voxels * first->grid.dx * first->grid.dy * first->dz;
}

static double share_of_core(const struct filling *filling, double voxels)
{
    return voxels / (double)filling->part->core_voxels;
}

static double density_of(const struct filling *filling)
{
    return share_of_core(filling, (double)filling_kept_voxels(filling));
}

static uint64_t result_voxels(const struct filling *filling)
{
    return filling->part->solid_voxels - filling->part->core_voxels + filling_kept_voxels(filling);
}

bool outcome_check(const struct filling *filling, struct error *err)
{
    const struct sieve *sieve = &filling->sieve;
    if (sieve->lost_bodies > 0)
        return FAIL(err,
                    "%zu of its bodies would vanish in a pore; give a smaller --cell or a --skin",
                    sieve->lost_bodies);
    double loose = (double)sieve->loose_voxels / fmax((double)filling->drawn_voxels, 1);
    return filling->keeps_loose || loose <= MOST_LOOSE
           || FAIL(err,
                   "%.0f%% of the lattice would be loose fragments; give a smaller --cell, a "
                   "higher --density or a --skin",
                   100 * loose);
}

static void warn_of_fragments(const struct filling *filling, const char *name)
{
    const struct component *largest = filling->sieve.largest_loose;
    if (!largest)
        return;
    const struct layer *first = &filling->part->first;
    const struct blend *blend = filling->pattern->blend;
    double cell = fmin(blend->lattices[0].period, blend->lattices[blend->lattice_count - 1].period);
    double volume = volume_of(filling, largest->voxels);
    if (!filling->keeps_loose && volume < NOTABLE_FRAGMENT * density_of(filling) * pow(cell, 3))
        return;
    report_warning(filling->reporter,
                   "%s: the largest loose fragment, which is %s, has %.4g %s3 at %.6g, %.6g, %.6g; "
                   "a smaller --cell or a --skin would hold it",
                   name, filling->keeps_loose ? "kept" : "dropped", volume, unit_name(first->unit),
                   grid_x(&first->grid, largest->inside[0]),
                   grid_y(&first->grid, largest->inside[1]),
                   first->z + largest->inside[2] * first->dz);
}

static void warn_of_walls(const struct filling *filling, const struct infill_request *request,
                          const char *name)
{
    const struct layer *first = &filling->part->first;
    const struct walls *walls = &filling->pattern->blend->walls;
    double pitch = layer_coarsest_pitch(first);
    double least = request->least_wall.is_given ? length_in(request->least_wall, first->unit)
                                                : LEAST_WALL_VOXELS * pitch;
    if (walls->thinnest < least)
        report_warning(filling->reporter,
                       "%s: the lattice's walls get as thin as %.3g %s, which is under %g and too "
                       "thin to print; raise --cell or --density",
                       name, walls->thinnest, unit_name(first->unit), least);
    double skin = length_in(request->skin, first->unit);
    if (request->least_wall.is_given && skin > 0 && skin < least)
        report_warning(filling->reporter, "%s: the skin is under %g %s, and too thin to print",
                       name, least, unit_name(first->unit));
    if (walls->closes_pores)
        report_warning(filling->reporter,
                       "%s: at the highest density the pores are closed, and will trap resin",
                       name);
}

void outcome_tell(const struct filling *filling, const struct infill_request *request,
                  const char *stack_name)
{
    if (filling->part->core_voxels == 0) {
        report_warning(filling->reporter, "%s: the skin leaves no room, so the part stays solid",
                       stack_name);
        return;
    }
    double wanted = share_of_core(filling, filling->wanted_voxels);
    if (fabs(density_of(filling) - wanted) > NOTABLE_DENSITY_MISS)
        report_warning(filling->reporter,
                       "%s: the density is %.3f and not %.3f; give a smaller --cell", stack_name,
                       density_of(filling), wanted);
    warn_of_walls(filling, request, stack_name);
    warn_of_fragments(filling, stack_name);
    report_note(filling->reporter, "density %.3f, %.1f%% of the part's volume in all, %zu loose %s",
                density_of(filling),
                100 * (double)result_voxels(filling) / (double)filling->part->solid_voxels,
                filling->sieve.loose_count,
                filling->keeps_loose ? "fragments kept" : "fragments dropped");
}

void outcome_report(const struct filling *filling, struct bytes *out)
{
    const struct grade *grade = filling->pattern->grade;
    struct json json = { .out = out };
    json_open_object(&json, NULL);
    json_string(&json, "unit", unit_name(filling->part->first.unit));
    json_number(&json, "density", density_of(filling));
    json_number(&json, "part_volume", volume_of(filling, filling->part->solid_voxels));
    json_number(&json, "core_volume", volume_of(filling, filling->part->core_voxels));
    json_number(&json, "volume", volume_of(filling, result_voxels(filling)));
    json_number(&json, "thinnest_wall", filling->pattern->blend->walls.thinnest);
    json_number(&json, "loose_fragments", (double)filling->sieve.loose_count);
    json_number(&json, "loose_volume", volume_of(filling, filling->sieve.loose_voxels));
    if (grade->varies)
        json_numbers(&json, "range", grade->range, 2);
    json_close_object(&json);
}
