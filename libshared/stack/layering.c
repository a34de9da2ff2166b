#include "stack/layering.h"

#include "base/array.h"
#include "base/number.h"

struct layer layer_stepped(const struct layer *layer, int steps)
{
    struct layer stepped = *layer;
    stepped.z = number_tidy(layer->z + steps * layer->dz);
    return stepped;
}

struct layer layer_in_unit(const struct layer *layer, enum unit unit)
{
    struct layer result = *layer;
    double *lengths[] = { &result.grid.x0, &result.grid.y0, &result.grid.dx,
                          &result.grid.dy, &result.z,       &result.dz };
    for (size_t i = 0; i < COUNT_OF(lengths); i++)
        *lengths[i] = unit_convert(*lengths[i], layer->unit, unit);
    result.unit = unit;
    return result;
}

double layer_coarsest_pitch(const struct layer *layer)
{
    return fmax(fmax(layer->grid.dx, layer->grid.dy), layer->dz);
}

bool stack_refuse_hybrid(const struct stack_reader *reader, struct error *err)
{
    return !stack_is_hybrid(reader)
           || FAIL_IN(err, stack_name(reader),
                      "its pixels are only the projector's share of the part; give the stack as it "
                      "was before hatch --fill mask, or print this one with emit-galvo");
}

void stack_warn_of_lost_textures(const struct stack_reader *reader, const struct reporter *reporter)
{
    if (stack_has_read_textures(reader))
        report_warning(reporter, "%s: its textures are paths, not pixels, and are left out",
                       stack_name(reader));
}

bool stack_require_whole(const struct stack_reader *reader, struct error *err)
{
    const struct stack_header *header = stack_header(reader);
    return header->slab_count <= 1
           || FAIL_IN(
               err, stack_name(reader),
               "is only slab %d of %d, and this needs the whole part; join the slabs with stackcat",
               header->slab, header->slab_count);
}

bool stack_require_solid(const struct stack_reader *reader, bool allows_carved, struct error *err)
{
    enum page_kind kind = stack_first_layer(reader)->kind;
    if (!kind_has_runs(kind))
        return FAIL_IN(err, stack_name(reader), "is a %s; make a mask of it with %smorph threshold",
                       page_kind_names[kind], kind == KIND_SINOGRAM ? "radon --back and " : "");
    if (!allows_carved && !stack_refuse_hybrid(reader, err))
        return false;
    return allows_carved || !stack_is_carved(reader)
           || FAIL_IN(err, stack_name(reader),
                      "is carved for several tools; give the stack as it was before that");
}

bool stack_check_spacing(const struct stack_reader *reader, const struct page *page,
                         struct error *err)
{
    const struct layer *first = stack_first_layer(reader);
    double expected_z = first->z + (page->number - 1) * first->dz;
    if (fabs(page->layer.dz - first->dz) > GRID_TOLERANCE * first->dz)
        return FAIL_IN(err, stack_name(reader),
                       "page %d is %g thick and the first is %g, but layers must be even",
                       page->number, page->layer.dz, first->dz);
    if (fabs(page->layer.z - expected_z) > 10 * GRID_TOLERANCE * first->dz)
        return FAIL_IN(err, stack_name(reader),
                       "page %d is at z = %g, not %g: layers are missing or out of order",
                       page->number, page->layer.z, expected_z);
    return true;
}

bool stack_align(const struct stack_reader *base, const struct stack_reader *other,
                 struct stack_offset *offset, struct error *err)
{
    return layer_align(stack_first_layer(base), stack_name(base), other, offset, err);
}

bool layer_align(const struct layer *base, const char *base_name, const struct stack_reader *other,
                 struct stack_offset *offset, struct error *err)
{
    const struct layer *a = base;
    const struct layer *b = stack_first_layer(other);
    double layers = (b->z - a->z) / a->dz;
    if (a->unit != b->unit)
        error_set(err, "its unit (%s) is not that of %s (%s)", unit_name(b->unit), base_name,
                  unit_name(a->unit));
    else if (!grid_offset(&a->grid, &b->grid, &offset->column, &offset->row))
        error_set(err,
                  "its pixels (%g x %g from %g, %g) do not line up with those of %s (%g x %g from "
                  "%g, %g)",
                  b->grid.dx, b->grid.dy, b->grid.x0, b->grid.y0, base_name, a->grid.dx, a->grid.dy,
                  a->grid.x0, a->grid.y0);
    else if (!pitches_agree(a->dz, b->dz, stack_header(other)->most_pages)
             || fabs(layers - round(layers)) > GRID_TOLERANCE)
        error_set(err,
                  "its layers (%g thick from z = %g) do not line up with those of %s (%g from %g)",
                  b->dz, b->z, base_name, a->dz, a->z);
    else {
        offset->layer = (int)fmax(fmin(round(layers), 1e9), -1e9);
        return true;
    }
    struct error cause = *err;
    return FAIL_IN(err, stack_name(other), "%s; slice it with stl2ldni --like", cause.message);
}
