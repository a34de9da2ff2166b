#include "machine/resin.h"

#include "base/number.h"
#include "machine/section.h"

const char *const mask_format_names[] = { "png", "sl1", "goo", NULL };

double panel_pitch(const struct panel *panel, int axis)
{
    return number_tidy(panel->size[axis] / panel->pixels[axis]);
}

static bool read_panel(const struct profile *profile, struct panel *panel, struct error *err)
{
    static const char *const orientations[] = { "landscape", "portrait", NULL };
    int orientation = 0;

    /* The mirrors have no default: a wrong guess prints the part's mirror image. */
    const struct profile_field fields[] = {
        { .key = "pixels_x",
          .integer = &panel->pixels[0],
          .min = 1,
          .max = 65535,
          .is_required = true },
        { .key = "pixels_y",
          .integer = &panel->pixels[1],
          .min = 1,
          .max = 65535,
          .is_required = true },
        { .key = "width",
          .length = &panel->size[0],
          .min = 0.001,
          .max = 1e4,
          .is_required = true },
        { .key = "height",
          .length = &panel->size[1],
          .min = 0.001,
          .max = 1e4,
          .is_required = true },
        { .key = "max_z", .length = &panel->max_z, .min = 0.001, .max = 1e4, .is_required = true },
        { .key = "orientation", .choice = &orientation, .choices = orientations },
        { .key = "mirror_x", .flag = &panel->mirrors[0], .is_required = true },
        { .key = "mirror_y", .flag = &panel->mirrors[1], .is_required = true },
        { 0 },
    };
    bool ok = section_read(profile, "panel", UNIT_MM, fields, err);
    panel->is_portrait = orientation == 1;
    return ok;
}

static bool read_job(const struct profile *profile, struct mask_printer *printer, struct error *err)
{
    const struct profile_field fields[] = {
        { .key = "format", .choice = &printer->format, .choices = mask_format_names },
        { .key = "model", .text = printer->model },
        { 0 },
    };
    return section_read(profile, "job", UNIT_MM, fields, err);
}

static bool read_resin(const struct profile *profile, struct mask_printer *printer,
                       struct error *err)
{
    const struct profile_field fields[] = {
        { .key = "name", .text = printer->resin_name },
        { .key = "density", .number = &printer->density, .min = 0.1, .max = 20 },
        { .key = "exposure",
          .number = &printer->normal.exposure,
          .min = 0.01,
          .max = 1000,
          .is_required = true },
        { .key = "bottom_exposure",
          .number = &printer->bottom.exposure,
          .min = 0.01,
          .max = 1000,
          .is_required = true },
        { .key = "bottom_layers",
          .integer = &printer->bottom_layers,
          .max = 1000,
          .is_required = true },
        { .key = "transition_layers", .integer = &printer->transition_layers, .max = 1000 },
        { .key = "light", .integer = &printer->normal.light, .min = 1, .max = 255 },
        { .key = "bottom_light", .integer = &printer->bottom.light, .min = 1, .max = 255 },
        { .key = "elephant_foot", .length = &printer->elephant_foot, .max = 2 },
        { .key = "elephant_foot_layers",
          .integer = &printer->elephant_foot_layers,
          .min = 1,
          .max = 1000 },
        { .key = "elephant_foot_keep", .length = &printer->elephant_foot_keep, .max = 10 },
        { 0 },
    };
    return section_read(profile, "resin", UNIT_MM, fields, err);
}

static bool read_motion(const struct profile *profile, struct mask_printer *printer,
                        struct error *err)
{
    struct layer_recipe *normal = &printer->normal;
    struct layer_recipe *bottom = &printer->bottom;
    const struct profile_field fields[] = {
        { .key = "lift_distance", .length = &normal->lift_distance, .min = 0.01, .max = 100 },
        { .key = "lift_speed", .number = &normal->lift_speed, .min = 0.01, .max = 1e4 },
        { .key = "retract_speed", .number = &normal->retract_speed, .min = 0.01, .max = 1e4 },
        { .key = "bottom_lift_distance",
          .length = &bottom->lift_distance,
          .min = 0.01,
          .max = 100 },
        { .key = "bottom_lift_speed", .number = &bottom->lift_speed, .min = 0.01, .max = 1e4 },
        { .key = "bottom_retract_speed",
          .number = &bottom->retract_speed,
          .min = 0.01,
          .max = 1e4 },
        { .key = "wait_before_lift", .number = &printer->wait_before_lift, .max = 1000 },
        { .key = "wait_after_lift", .number = &printer->wait_after_lift, .max = 1000 },
        { .key = "wait_after_retract", .number = &printer->wait_after_retract, .max = 1000 },
        { .key = "layer_overhead", .number = &printer->layer_overhead, .max = 1000 },
        { 0 },
    };
    if (!section_read(profile, "motion", UNIT_MM, fields, err))
        return false;
    if (bottom->lift_distance == 0)
        bottom->lift_distance = normal->lift_distance;
    if (bottom->lift_speed == 0)
        bottom->lift_speed = normal->lift_speed;
    if (bottom->retract_speed == 0)
        bottom->retract_speed = normal->retract_speed;
    return true;
}

bool mask_printer_read(const struct profile *profile, struct mask_printer *printer,
                       struct error *err)
{
    *printer = (struct mask_printer){
        .format = MASK_PNG,
        .density = 1.1,
        .normal = { .light = 255, .lift_distance = 5, .lift_speed = 65, .retract_speed = 150 },
        .bottom.light = 255,
        .elephant_foot_keep = 0.2,
    };
    if (!read_panel(profile, &printer->panel, err) || !read_job(profile, printer, err)
        || !read_resin(profile, printer, err) || !read_motion(profile, printer, err))
        return false;
    if (printer->elephant_foot_layers == 0)
        printer->elephant_foot_layers = printer->bottom_layers > 0 ? printer->bottom_layers : 1;
    return true;
}
