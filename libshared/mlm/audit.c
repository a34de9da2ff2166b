#include "mlm/audit.h"

#include "stack/layering.h"

/*
 * How far above and below a section's middle a layer still counts for it. Sections thinner than the
 * finest layer show its steps, which are no fault.
 */
static double audit_reach(const struct audit *audit)
{
    double height = audit->finest->tool->height;
    if (audit->surface_error > 0)
        return audit->surface_error;
    return pitches_agree(height, audit->input.dz, 1) ? GRID_TOLERANCE * height : height / 2;
}

/*
 * Takes from the overprint the part, and a skin on it where the voxel comes near. A slit or a hole
 * that the voxel does not fit in is all skin, but it closes up, so it stays.
 */
static void excuse_part(const struct audit *audit, struct carver *carver,
                        const struct section *section, double tolerance, struct runs *overprint)
{
    struct algebra *algebra = carver->algebra;
    struct runs *skin = &carver->cover.a;
    struct runs *open = &carver->cover.b;
    double radius = fmax(audit->finest->tool->width - algebra_pixel(algebra), 0) / 2;
    mask_erode(algebra, open, &section->inverse, radius);
    mask_dilate(algebra, open, open, radius + tolerance);
    mask_dilate(algebra, skin, &section->solid, tolerance);
    mask_and(algebra, skin, open);
    mask_sub(algebra, overprint, skin);
    mask_sub(algebra, overprint, &section->solid);
}

static bool audit_section(struct audit *audit, struct carver *carver, int index, struct error *err)
{
    struct algebra *algebra = carver->algebra;
    const struct section *section = sections_at(carver->sections, index);
    struct layer layer = layer_stepped(&audit->input, index);
    double middle = (index + 0.5) * layer.dz;
    double reach = audit_reach(audit);

    /* No round voxel fills a corner: at 60 degrees it stays a whole radius short. */
    double tolerance =
        audit->finest->sliver + audit->finest->tool->width / 2 + algebra_pixel(algebra);
    struct runs *missed = &audit->page.runs;
    if (!page_reset(&audit->page, &layer, err))
        return false;
    carver_unite(carver, audit->finest->removes, middle - reach, middle + reach, &audit->done);
    if (audit->finest->removes) {
        carver_unite(carver, false, middle, middle, missed);
        excuse_part(audit, carver, section, tolerance, missed);
    } else {
        mask_copy(algebra, missed, &section->solid);
    }
    mask_dilate(algebra, &audit->done, &audit->done, tolerance);
    mask_sub(algebra, missed, &audit->done);
    mask_sub(algebra, missed, &section->plain);
    tally_add(&audit->unreached, missed, layer.z, layer.dz, algebra);
    return algebra_check(algebra, err)
           && (!audit->marks || stack_write(audit->marks, &audit->page, err));
}

bool audit_below(struct audit *audit, struct carver *carver, double height, struct error *err)
{
    while (audit->next_section < carver->sections->end
           && (audit->next_section + 0.5) * audit->input.dz + audit_reach(audit) <= height) {
        if (!audit_section(audit, carver, audit->next_section++, err))
            return false;
    }
    return true;
}

void audit_free(struct audit *audit)
{
    runs_free(&audit->done);
    page_free(&audit->page);
}
