#include "machine/nozzles.h"

#include "machine/section.h"

static bool read_bed(const struct profile *profile, struct nozzle_printer *printer,
                     struct error *err)
{
    const struct profile_field fields[] = {
        { .key = "width", .length = &printer->size[0], .min = 1, .max = 1e4, .is_required = true },
        { .key = "depth", .length = &printer->size[1], .min = 1, .max = 1e4, .is_required = true },
        { .key = "max_z", .length = &printer->size[2], .min = 1, .max = 1e4, .is_required = true },
        { .key = "temperature", .number = &printer->bed_temperature, .max = 200 },
        { 0 },
    };
    return section_read(profile, "bed", UNIT_MM, fields, err);
}

static bool read_filament(const struct profile *profile, struct nozzle_printer *printer,
                          struct error *err)
{
    const struct profile_field fields[] = {
        { .key = "diameter", .length = &printer->filament_diameter, .min = 0.1, .max = 50 },
        { .key = "temperature",
          .number = &printer->temperature,
          .min = 1,
          .max = 500,
          .is_required = true },
        { .key = "standby_temperature", .number = &printer->standby_temperature, .max = 500 },
        { .key = "least_temperature", .number = &printer->least_temperature, .max = 500 },
        { .key = "fan", .number = &printer->fan, .max = 100 },
        { 0 },
    };
    return section_read(profile, "filament", UNIT_MM, fields, err);
}

static bool read_motion(const struct profile *profile, struct nozzle_printer *printer,
                        struct error *err)
{
    const struct profile_field fields[] = {
        { .key = "travel_speed", .number = &printer->travel_speed, .min = 0.1, .max = 1e4 },
        { .key = "z_speed", .number = &printer->z_speed, .min = 0.1, .max = 1e4 },
        { .key = "first_layer_speed",
          .number = &printer->first_layer_speed,
          .min = 0.1,
          .max = 1e4 },
        { .key = "acceleration", .number = &printer->acceleration, .min = 1, .max = 1e12 },
        { .key = "corner_speed", .number = &printer->corner_speed, .max = 1e4 },
        { .key = "retraction_speed", .number = &printer->retraction_speed, .min = 0.1, .max = 1e3 },
        { .key = "short_travel", .length = &printer->short_travel, .max = 1e5 },
        { .key = "lift", .length = &printer->lift, .max = 100 },
        { 0 },
    };
    return section_read(profile, "motion", UNIT_MM, fields, err);
}

static bool read_head(const struct profile *profile, struct nozzle_printer *printer,
                      struct error *err)
{
    const struct profile_field head[] = {
        { .key = "change_time", .number = &printer->change_time, .max = 1e4 },
        { .key = "change_lift", .length = &printer->change_lift, .max = 100 },
        { .key = "heat_time", .number = &printer->heat_time, .max = 1e4 },
        { .key = "start_time", .number = &printer->start_time, .max = 1e4 },
        { .key = "cone_angle", .number = &printer->cone_angle, .max = 85 },
        { .key = "nozzle_length", .length = &printer->nozzle_length, .min = 0.01, .max = 1e3 },
        { .key = "radius", .length = &printer->head_radius, .max = 1e4 },
        { 0 },
    };
    const struct profile_field scripts[] = {
        { .key = "start", .text = printer->start },
        { .key = "end", .text = printer->end },
        { .key = "layer_change", .text = printer->layer_change },
        { .key = "tool_change", .text = printer->tool_change },
        { 0 },
    };
    return section_read(profile, "head", UNIT_MM, head, err)
           && section_read(profile, "gcode", UNIT_MM, scripts, err);
}

static bool settle_nozzle(const struct nozzle_printer *printer, struct tools *tools, int index,
                          struct error *err)
{
    struct tool *tool = &tools->items[index];
    struct nozzle *nozzle = &tool->nozzle;
    if (nozzle->temperature == 0)
        nozzle->temperature = printer->temperature;
    if (nozzle->tip == 0)
        nozzle->tip = 2 * tool->width;
    if (nozzle->temperature < printer->least_temperature)
        return FAIL(err, "the nozzle %s prints at %g degrees, below the least_temperature of %g",
                    tool->name, nozzle->temperature, printer->least_temperature);
    if (nozzle->temperature < printer->standby_temperature)
        return FAIL(err, "the nozzle %s prints at %g degrees, below the standby_temperature of %g",
                    tool->name, nozzle->temperature, printer->standby_temperature);
    for (int i = 0; i < index; i++) {
        if (tools->items[i].nozzle.slot == nozzle->slot)
            return FAIL(err, "the nozzles %s and %s are both in slot %d", tool->name,
                        tools->items[i].name, nozzle->slot);
    }
    return true;
}

bool nozzles_read(const struct profile *profile, struct nozzle_printer *printer,
                  struct tools *tools, struct error *err)
{
    *printer = (struct nozzle_printer){
        .filament_diameter = 1.75,
        .least_temperature = 170,
        .travel_speed = 150,
        .z_speed = 10,
        .first_layer_speed = 20,
        .acceleration = 2000,
        .corner_speed = 8,
        .retraction_speed = 35,
        .short_travel = 2,
        .lift = 0.2,
        .change_time = 5,
        .change_lift = 2,
        .heat_time = 20,
        .cone_angle = 35,
        .nozzle_length = 3,
        .head_radius = 25,
        .start = "G28",
    };
    if (!read_bed(profile, printer, err) || !read_filament(profile, printer, err)
        || !read_motion(profile, printer, err) || !read_head(profile, printer, err))
        return false;
    for (int i = 0; i < tools->count; i++) {
        if (!settle_nozzle(printer, tools, i, err)) {
            error_name_file(err, profile->name);
            return false;
        }
    }
    return true;
}
