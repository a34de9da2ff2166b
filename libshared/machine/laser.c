#include "machine/laser.h"

#include "machine/section.h"

const char *const galvo_format_names[] = { "lasershark", "ilda", "cli", NULL };

static bool read_scanner(const struct profile *profile, struct laser_printer *printer,
                         struct error *err)
{
    static const char *const outputs[] = { "a", "b", "both", NULL };
    static const char *const units[] = { "mm", "pixel", NULL };
    int unit = 0;
    const struct profile_field fields[] = {
        { .key = "field", .length = &printer->field, .min = 0.01, .max = 1e4, .is_required = true },
        { .key = "offset_x", .length = &printer->field_offset[0], .min = -1e4, .max = 1e4 },
        { .key = "offset_y", .length = &printer->field_offset[1], .min = -1e4, .max = 1e4 },
        { .key = "max_z",
          .length = &printer->max_z,
          .min = 0.001,
          .max = 1e4,
          .is_required = true },
        { .key = "mirror_x", .flag = &printer->mirrors[0] },
        { .key = "mirror_y", .flag = &printer->mirrors[1] },
        { .key = "swap_axes", .flag = &printer->swaps_axes },
        { .key = "lowest_angle", .number = &printer->angles[0], .min = -1e9, .max = 1e9 },
        { .key = "highest_angle", .number = &printer->angles[1], .min = -1e9, .max = 1e9 },
        { .key = "calibration_unit", .choice = &unit, .choices = units },
        { .key = "format", .choice = &printer->format, .choices = galvo_format_names },
        { .key = "output", .choice = &printer->output, .choices = outputs },
        { .key = "rate", .integer = &printer->rate, .min = 1, .max = 1e7 },
        { .key = "max_rate", .integer = &printer->max_rate, .min = 1, .max = 1e7 },
        { .key = "min_speed", .number = &printer->min_speed, .max = 1e6 },
        { .key = "max_speed", .number = &printer->max_speed, .min = 1e-3, .max = 1e6 },
        { .key = "jump_speed", .number = &printer->jump_speed, .min = 1e-3, .max = 1e6 },
        { .key = "settling", .number = &printer->settling, .max = 10 },
        { 0 },
    };
    if (!section_read(profile, "scanner", UNIT_MM, fields, err))
        return false;
    printer->calibrates_pixels = unit == 1;
    printer->bed[0] = printer->bed[1] = printer->field;
    return printer->angles[0] != printer->angles[1]
           || FAIL_IN(err, profile->name, "[scanner] has the same lowest_angle and highest_angle");
}

static bool read_vat(const struct profile *profile, struct laser_printer *printer,
                     struct error *err)
{
    const struct profile_field vat[] = {
        { .key = "penetration", .length = &printer->penetration, .min = 1e-4, .max = 100 },
        { .key = "viscosity", .number = &printer->viscosity, .min = 1e-4, .max = 1e4 },
        { .key = "pressure", .number = &printer->pressure, .min = 1, .max = 1e8 },
        { .key = "recoat_time", .number = &printer->recoat_time, .max = 1e4 },
        { .key = "aperture_change", .number = &printer->aperture_change, .max = 1e4 },
        { 0 },
    };
    const struct profile_field carving[] = {
        { .key = "thick", .length = &printer->thick, .min = 1e-6, .max = 100 },
        { .key = "buffer", .length = &printer->buffer, .max = 100 },
        { 0 },
    };
    return section_read(profile, "vat", UNIT_MM, vat, err)
           && section_read(profile, "carving", UNIT_MM, carving, err);
}

static bool read_dialect(const struct profile *profile, struct gcode_dialect *dialect,
                         struct error *err)
{
    static const char *const feed_units[] = { "mm/min", "mm/s", NULL };
    static const char *const dwell_units[] = { "s", "ms", NULL };
    int feed_unit = 0;
    int dwell_unit = 0;
    const struct profile_field fields[] = {
        { .key = "feed_unit", .choice = &feed_unit, .choices = feed_units },
        { .key = "dwell_unit", .choice = &dwell_unit, .choices = dwell_units },
        { .key = "max_power", .number = &dialect->max_power, .min = 1, .max = 1e6 },
        { .key = "tolerance", .length = &dialect->tolerance, .min = 1e-4, .max = 10 },
        { .key = "start", .text = dialect->start },
        { .key = "end", .text = dialect->end },
        { .key = "layer_change", .text = dialect->layer_change },
        { .key = "recoat", .text = dialect->recoat },
        { .key = "tool_change", .text = dialect->tool_change },
        { 0 },
    };
    bool ok = section_read(profile, "gcode", UNIT_MM, fields, err);
    dialect->feeds_per_second = feed_unit == 1;
    dialect->dwells_in_ms = dwell_unit == 1;
    return ok;
}

bool laser_read(const struct profile *profile, struct laser_printer *printer, struct error *err)
{
    *printer = (struct laser_printer){
        .angles = { 0, 4095 },
        .output = OUTPUT_BOTH,
        .rate = 30000,
        .max_rate = 64000,
        .max_speed = 2000,
        .jump_speed = 500,
        .settling = 0.0005,
        .penetration = 0.1,
        .viscosity = 0.1,
        .pressure = 101325,
        .recoat_time = 30,
        .aperture_change = 0.5,
        .gcode.max_power = 1000,
        .gcode.tolerance = 0.002,
    };
    return read_scanner(profile, printer, err) && read_vat(profile, printer, err)
           && read_dialect(profile, &printer->gcode, err);
}
