#include "mask/placement.h"

#include "base/array.h"
#include "raster/arrange.h"

/* A pitch typed with few digits is the panel's if the page stays within this share of a pixel. */
#define PITCH_DRIFT 0.05

static bool check_pitch(const struct machine *machine, const struct layer *layer, struct error *err)
{
    double dx = unit_convert(layer->grid.dx, layer->unit, UNIT_MM);
    double dy = unit_convert(layer->grid.dy, layer->unit, UNIT_MM);
    const struct panel *panel = &machine->mask.panel;
    if (fabs(dx / panel_pitch(panel, 0) - 1) * layer->grid.width <= PITCH_DRIFT
        && fabs(dy / panel_pitch(panel, 1) - 1) * layer->grid.height <= PITCH_DRIFT)
        return true;
    return FAIL(err,
                "its pixels are %.9g x %.9g mm and the panel's are %.9g x %.9g; %s --machine %s",
                dx, dy, panel_pitch(panel, 0), panel_pitch(panel, 1),
                machine->process == PROCESS_HYBRID ? "give hatch" : "slice with stl2ldni",
                machine->profile.name);
}

static bool refuse_position(const struct placement *placement, struct error *err)
{
    const struct panel *panel = &placement->machine->mask.panel;
    return FAIL(err, "the part lies off the %g x %g mm panel%s", panel->size[0], panel->size[1],
                placement->keeps_position ? "; move it, or leave out --keep-position to centre it"
                                          : "; scale or turn it");
}

static bool check_size(const struct placement *placement, const struct box *bounds, enum unit unit,
                       struct error *err)
{
    const struct machine *machine = placement->machine;
    const struct panel *panel = &machine->mask.panel;
    double room[3] = { panel->size[0], panel->size[1], panel->max_z };
    double pitch[3] = { panel_pitch(panel, 0), panel_pitch(panel, 1),
                        unit_convert(placement->dz, unit, UNIT_MM) };
    double size[3];
    double fitting_scale = 1;
    bool fits = true;
    for (int axis = 0; axis < 3; axis++) {
        size[axis] = unit_convert(box_size(bounds, axis), unit, UNIT_MM);
        fits &= size[axis] <= room[axis] + pitch[axis] / 2;
        fitting_scale = MIN(fitting_scale, (room[axis] - pitch[axis]) / size[axis]);
    }
    if (fits)
        return true;
    double digit = pow(10, floor(log10(fitting_scale)) - 2);
    return FAIL(err,
                "the part is %.5g x %.5g x %.5g mm, too %s for the printer's %g x %g x %g; turn "
                "it, or scale it by %.3g",
                size[0], size[1], size[2], size[2] > room[2] ? "tall" : "large", room[0], room[1],
                room[2], floor(fitting_scale / digit) * digit);
}

bool placement_plan(const struct machine *machine, const struct stack_header *header,
                    const struct layer *first, bool keeps_position, struct placement *placement,
                    struct error *err)
{
    const struct panel *panel = &machine->mask.panel;
    const struct grid *grid = &first->grid;
    const struct box *bounds = &header->bounds;
    *placement = (struct placement){
        .machine = machine,
        .keeps_position = keeps_position,
        .bottom = bounds->low[2],
        .dz = first->dz,
    };
    if (!check_pitch(machine, first, err) || !check_size(placement, bounds, first->unit, err))
        return false;

    /* In pixels from the panel's front left corner. Halves round the same way on every machine. */
    double left = grid->x0 / grid->dx;
    double back = grid->y0 / grid->dy;
    if (!keeps_position) {
        left = panel->pixels[0] / 2.0 - (box_middle(bounds, 0) - grid->x0) / grid->dx;
        back = panel->pixels[1] / 2.0 + (grid->y0 - box_middle(bounds, 1)) / grid->dy;
    }
    if (fabs(left) > GRID_LONGEST_SIDE || fabs(back) > 2.0 * GRID_LONGEST_SIDE)
        return refuse_position(placement, err);
    placement->left = (int)floor(left + 0.5 + 1e-6);
    placement->top = panel->pixels[1] - (int)floor(back + 0.5 + 1e-6);
    return true;
}

long placement_layer(const struct placement *placement, double z)
{
    double layer = floor((z - placement->bottom) / placement->dz + GRID_TOLERANCE);
    return (long)CLAMP(layer, -1e9, 1e9);
}

bool placement_check(const struct placement *placement, const struct runs *page, long layer,
                     enum unit unit, struct error *err)
{
    const struct panel *panel = &placement->machine->mask.panel;
    double layer_height = unit_convert(placement->dz, unit, UNIT_MM);
    if (((double)layer + 1 - GRID_TOLERANCE) * layer_height > panel->max_z)
        return FAIL(err, "the part is too tall for the printer's %g mm", panel->max_z);
    if (layer < 0 && runs_step_count(page) > 0)
        return FAIL(err, "it has solid pixels below the bottom of its own bounds");

    struct extent room = { -placement->left, -placement->top, panel->pixels[0] - placement->left,
                           panel->pixels[1] - placement->top };
    struct extent lit = { 0, 0, page->width, page->height };
    for (int attempt = 0; attempt < 2; attempt++) {
        if (lit.left >= room.left && lit.top >= room.top && lit.right <= room.right
            && lit.bottom <= room.bottom)
            return true;
        if (!runs_extent(page, &lit))
            return true;
    }
    return refuse_position(placement, err);
}

bool placement_apply(const struct placement *placement, const struct runs *page,
                     struct panel_image *result)
{
    const struct panel *panel = &placement->machine->mask.panel;
    if (!panel->is_portrait) {
        struct arrangement landscape = { panel->pixels[0], panel->pixels[1],  placement->left,
                                         placement->top,   panel->mirrors[0], panel->mirrors[1] };
        return runs_arrange(page, &landscape, &result->image);
    }

    /* Portrait is a quarter turn counter-clockwise: a transposition, and the rows reversed. */
    struct arrangement portrait = { panel->pixels[1], panel->pixels[0],  placement->top,
                                    placement->left,  panel->mirrors[0], !panel->mirrors[1] };
    return runs_arrange_transposed(page, &portrait, &result->image, &result->scratch);
}

void panel_image_free(struct panel_image *result)
{
    runs_free(&result->image);
    runs_free(&result->scratch);
}
