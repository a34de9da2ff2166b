#include "frames/light.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/array.h"
#include "base/scratch.h"
#include "stack/layering.h"

static bool read_keys(struct light *light, struct error *err)
{
    struct stack_reader *reader = light->reader;
    enum page_kind kind = stack_first_layer(reader)->kind;
    if (kind != KIND_SINOGRAM)
        return FAIL(err,
                    "is a %s stack, and an axial printer needs a sinogram; make one with calopt",
                    page_kind_names[kind]);
    if (!stack_require_whole(reader, err))
        return false;
    bool is_end;
    if (!stack_read_packed(reader, &light->first_page, &is_end, err)
        || !sinogram_from_page(&light->first_page, &light->keys, err))
        return false;
    const struct sinogram *keys = &light->keys;
    if (keys->threshold == 0 || keys->full == 0)
        return FAIL(err, "lacks threshold or full, so it is not a printer's light; make it with "
                         "calopt, not radon");
    return sinogram_spans(keys, 180) || sinogram_spans(keys, 360)
           || FAIL(err, "its angles span %g degrees; make it over 360, or 180",
                   fabs(keys->dangle) * keys->angles);
}

static void measure(struct light *light, const struct axial_printer *printer)
{
    const struct layer *first = stack_first_layer(light->reader);
    const struct box *bounds = &stack_header(light->reader)->bounds;
    const struct sinogram *keys = &light->keys;
    double middle = sinogram_middle_z(first, bounds);
    light->bottom = unit_convert(first->z - first->dz / 2 - middle, first->unit, UNIT_MM);
    light->dz = unit_convert(first->dz, first->unit, UNIT_MM);
    light->u0 = unit_convert(keys->u0, first->unit, UNIT_MM);
    light->du = unit_convert(keys->du, first->unit, UNIT_MM);
    light->is_half_turn = sinogram_spans(keys, 180);
    light->frames = light->is_half_turn ? 2 * keys->angles : keys->angles;

    /* Seen from the part, the projector goes round against the vial's direction. */
    light->runs_backwards = printer->is_clockwise == (keys->dangle < 0);
}

bool light_open(struct light *light, const char *path, const struct axial_printer *printer,
                struct error *err)
{
    if (!stack_open(&light->reader, path, err))
        return false;
    if (!read_keys(light, err)
        || !axial_plan_exposure(printer, light->keys.threshold, light->keys.full, &light->exposure,
                                err)) {
        error_name_file(err, stack_name(light->reader));
        return false;
    }
    measure(light, printer);
    light->greys = array_new(1, sizeof *light->greys);
    if (!light->greys)
        return FAIL_MEMORY(err);
    grey_table_fill(light->greys, printer->curve, light->exposure.dimming / light->keys.full);
    return true;
}

struct view light_view(const struct light *light, int frame)
{
    int step = light->runs_backwards ? (light->frames - frame) % light->frames : frame;
    return (struct view){ step % light->keys.angles, step >= light->keys.angles };
}

bool light_load(const struct light *light, int slice, int angle, struct range wanted, void *cells,
                struct error *err)
{
    const struct stored_row *row = &light->rows[(size_t)slice * light->keys.angles + angle];
    size_t cell_size = light->holds_greys ? 1 : sizeof(float);
    int first = MAX(wanted.first, row->columns.first);
    int end = MIN(wanted.end, row->columns.end);
    return first >= end
           || file_read_at(light->spool, (char *)cells + (first - wanted.first) * cell_size,
                           (end - first) * cell_size,
                           row->offset + (first - row->columns.first) * cell_size)
           || FAIL(err, "cannot read the scratch file: %s", strerror(errno));
}

double light_reach(const struct light *light)
{
    return fmax(fabs(light->u0 + (light->all_lit.first + 0.5) * light->du),
                fabs(light->u0 + (light->all_lit.end - 0.5) * light->du));
}

struct film light_film(const struct light *light, const struct axial_printer *printer)
{
    return (struct film){ .frames = light->frames,
                          .frame_rate = light->frames * printer->rpm / 60,
                          .turns = light->exposure.turns,
                          .angle0 = light->keys.angle0 };
}

void light_free(struct light *light)
{
    stack_reader_free(light->reader);
    page_free(&light->first_page);
    free(light->greys);
    free(light->lit);
    free(light->rows);
    if (light->has_spool)
        close(light->spool);
}
