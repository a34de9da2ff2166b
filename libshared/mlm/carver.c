#include "mlm/carver.h"

#include <stdlib.h>

#include "base/array.h"

static double widest_radius(const struct carver *carver, const struct pass *pass)
{
    return radius_on_grid(carver->algebra, pass->tool->width / 2);
}

/* A tier for each section that the layer spans. One that lies between two of them meets both. */
static int list_tiers(struct carver *carver, const struct pass *pass, double bottom)
{
    const struct sections *sections = carver->sections;
    const struct grid *grid = &carver->algebra->grid;
    double middle = bottom + pass->tool->height / 2;
    double reach =
        pass->samples_middle ? carver->z_tolerance : pass->tool->height / 2 - carver->z_tolerance;
    int first = sections_index(sections, middle - reach);
    int last = sections_index(sections, middle + reach);
    if (!ARRAY_RESERVE(carver->tiers, carver->tier_capacity, (size_t)(last - first) + 1)) {
        carver->algebra->has_failed = true;
        return 0;
    }
    int count = 0;
    for (int index = first; index <= last; index++) {
        const struct section *section = sections_at(sections, index);
        const struct runs *mask = pass->removes ? &section->inverse : &section->solid;
        double nearest = CLAMP(middle, index * sections->dz, (index + 1) * sections->dz);
        double radius =
            radius_on_grid(carver->algebra, tool_radius_at(pass->tool, nearest - middle));
        if (count > 0 && runs_equal(mask, carver->tiers[count - 1].mask))
            radius = fmax(radius, carver->tiers[--count].disc.radius);
        carver->tiers[count++] = (struct tier){ mask, { radius, grid->dx, grid->dy }, NULL };
    }
    return count;
}

/* Where the whole voxel fits, and all that it can cure from there. */
static void find_allowed(struct carver *carver, const struct pass *pass, double bottom)
{
    struct algebra *algebra = carver->algebra;
    int count = list_tiers(carver, pass, bottom);
    algebra->has_failed =
        algebra->has_failed
        || !tiers_erode(carver->tiers, count, &algebra->workspace, &carver->cover.centres);
    mask_dilate(algebra, &carver->cover.allowed, &carver->cover.centres,
                widest_radius(carver, pass));
}

/* Corners and thin features, which the voxel does not fit in, get its centre on top of them. */
static void overprint(struct carver *carver, const struct pass *pass, double bottom)
{
    struct algebra *algebra = carver->algebra;
    int count = list_tiers(carver, pass, bottom);
    mask_clear(algebra, &carver->cover.needed);
    for (int i = 0; i < count; i++)
        mask_or(algebra, &carver->cover.needed, carver->tiers[i].mask);
    mask_erode(algebra, &carver->cover.centres, &carver->cover.needed, widest_radius(carver, pass));
    mask_dilate(algebra, &carver->cover.mask, &carver->cover.centres, widest_radius(carver, pass));
    mask_sub(algebra, &carver->cover.needed, &carver->cover.mask);
    mask_or(algebra, &carver->cover.centres, &carver->cover.needed);
    mask_dilate(algebra, &carver->cover.mask, &carver->cover.centres, widest_radius(carver, pass));
}

/* What earlier passes cure from a height up to the next end of any of their layers, which it
 * returns. */
static double cover_slab(struct carver *carver, const struct pass *pass, int pass_index,
                         double from, double top, struct runs *cured)
{
    double to = top;
    for (const struct carved_layer *other = carver->layers; other; other = other->next) {
        const double ends[] = { other->bottom - pass->z_allowance,
                                layer_top(other) + pass->z_allowance };
        for (int i = 0;
             i < 2 && other->pass < pass_index && !mask_is_empty(carver->algebra, &other->mask);
             i++)
            to = ends[i] > from + carver->z_tolerance ? MIN(to, ends[i]) : to;
    }
    mask_clear(carver->algebra, cured);
    for (const struct carved_layer *other = carver->layers; other; other = other->next) {
        double offset = fabs((from + to) / 2 - other->bottom - other->tool->height / 2);
        double radius = tool_radius_at(other->tool, fmax(offset - pass->z_allowance, 0));
        if (other->pass >= pass_index || other->removes != pass->removes || radius < 0)
            continue;
        mask_erode(carver->algebra, &carver->cover.b, &other->mask,
                   other->tool->width / 2 - radius);
        mask_or(carver->algebra, cured, &carver->cover.b);
    }
    return to;
}

/* Only what is cured over the layer's whole height counts, or layers out of step would leave gaps.
 */
static void find_covered(struct carver *carver, const struct pass *pass, int pass_index,
                         double bottom)
{
    double top = bottom + pass->tool->height;
    double from = cover_slab(carver, pass, pass_index, bottom, top, &carver->cover.covered);
    while (from < top - carver->z_tolerance
           && !mask_is_empty(carver->algebra, &carver->cover.covered)) {
        from = cover_slab(carver, pass, pass_index, from, top, &carver->cover.a);
        mask_and(carver->algebra, &carver->cover.covered, &carver->cover.a);
    }
}

/* What is allowed and not covered, but for slivers. */
static void find_needed(struct carver *carver, const struct pass *pass, double bottom)
{
    struct algebra *algebra = carver->algebra;
    double top = bottom + pass->tool->height;
    mask_copy(algebra, &carver->cover.needed, &carver->cover.allowed);
    mask_sub(algebra, &carver->cover.needed, &carver->cover.covered);
    if (pass->is_finest) {
        int middle = sections_index(carver->sections, (bottom + top) / 2);
        mask_sub(algebra, &carver->cover.needed, &sections_at(carver->sections, middle)->plain);
    }
    if (pass->removes) {
        carver_unite(carver, false, bottom + carver->z_tolerance, top - carver->z_tolerance,
                     &carver->cover.b);
        mask_and(algebra, &carver->cover.needed, &carver->cover.b);
    }
    cover_drop_slivers(&carver->cover, algebra, pass->sliver, pass->removes);
}

/*
 * Features that the voxel does not fit in, and that stand further out than a corner's tip does.
 * They are kept at their own width, with a root in the rest, and hatch gives them a centre line.
 */
static void add_thin_features(struct carver *carver, const struct pass *pass, double bottom)
{
    struct algebra *algebra = carver->algebra;
    double middle = bottom + pass->tool->height / 2;
    double radius = radius_on_grid(carver->algebra, pass->thinnest / 2);
    double tip = pass->tool->width / 2;
    struct runs *section = &carver->cover.needed;
    struct runs *features = &carver->cover.a;
    mask_dilate(algebra, &carver->cover.b, &carver->cover.allowed, tip);
    mask_or(algebra, &carver->cover.b, &carver->cover.covered);
    mask_or(algebra, &carver->cover.b,
            &sections_at(carver->sections, sections_index(carver->sections, middle))->plain);
    int count = list_tiers(carver, pass, bottom);
    for (int i = 0; i < count; i++)
        (i == 0 ? mask_copy : mask_and)(algebra, section, carver->tiers[i].mask);
    mask_copy(algebra, features, section);
    mask_sub(algebra, features, &carver->cover.b);
    if (mask_is_empty(algebra, features))
        return;
    mask_open(algebra, section, section, radius);
    mask_and(algebra, features, section);
    tally_add(&carver->widened, features, carver->plate_z + middle, pass->tool->height, algebra);
    mask_dilate(algebra, features, features, tip + algebra_pixel(algebra));
    mask_and(algebra, features, section);
    mask_sub(algebra, features, &carver->cover.allowed);
    mask_or(algebra, &carver->cover.mask, features);
    double gap = fmax(1.5 * algebra_pixel(algebra), pass->attachment - pass->tool->width);
    cover_add_near(&carver->cover, algebra, widest_radius(carver, pass), features, gap);
}

bool carver_carve(struct carver *carver, const struct pass *pass, int pass_index, struct error *err)
{
    struct carved_layer layer = {
        .tool = pass->tool,
        .removes = pass->removes,
        .pass = pass_index,
        .index = pass->carved,
        .bottom = pass_bottom(pass, pass->carved),
    };
    if (pass->overprints) {
        overprint(carver, pass, layer.bottom);
    } else {
        find_allowed(carver, pass, layer.bottom);
        find_covered(carver, pass, pass_index, layer.bottom);
        find_needed(carver, pass, layer.bottom);
        if (carver->algebra->has_failed
            || runs_equal(&carver->cover.needed, &carver->cover.allowed))
            mask_copy(carver->algebra, &carver->cover.mask, &carver->cover.allowed);
        else
            cover_needed(&carver->cover, carver->algebra, widest_radius(carver, pass),
                         pass->attachment);
        if (pass->thinnest > 0)
            add_thin_features(carver, pass, layer.bottom);
    }
    layers_append(&carver->layers, &layer, &carver->cover.mask, carver->algebra);
    return algebra_check(carver->algebra, err);
}

void carver_unite(struct carver *carver, bool removes, double bottom, double top,
                  struct runs *result)
{
    mask_clear(carver->algebra, result);
    for (const struct carved_layer *layer = carver->layers; layer; layer = layer->next) {
        if (layer->removes == removes && layer->bottom < top && layer_top(layer) > bottom)
            mask_or(carver->algebra, result, &layer->mask);
    }
}

void carver_free(struct carver *carver)
{
    layers_forget_below(&carver->layers, INFINITY);
    free(carver->tiers);
    cover_free(&carver->cover);
}
