#include "machine/twophoton.h"

#include "machine/section.h"

static bool read_objective(const struct profile *profile, struct two_photon_printer *printer,
                           struct error *err)
{
    static const char *const immersions[] = { "dip-in", "oil", NULL };
    const struct profile_field fields[] = {
        { .key = "field", .length = &printer->field, .min = 1, .max = 1e5, .is_required = true },
        { .key = "immersion",
          .choice = &printer->immersion,
          .choices = immersions,
          .is_required = true },
        { .key = "max_height", .length = &printer->max_height, .min = 1, .max = 1e6 },
        { .key = "max_oil_height", .length = &printer->max_oil_height, .min = 1, .max = 1e6 },
        { 0 },
    };
    return section_read(profile, "objective", UNIT_MICRON, fields, err);
}

static bool read_scan(const struct profile *profile, struct two_photon_printer *printer,
                      struct error *err)
{
    static const char *const modes[] = { "galvo", "piezo", NULL };
    const struct profile_field fields[] = {
        { .key = "mode", .choice = &printer->mode, .choices = modes },
        { .key = "power_scaling", .number = &printer->power_scaling, .min = 0.01, .max = 3 },
        { .key = "max_power", .number = &printer->max_power, .min = 1, .max = 1000 },
        { .key = "max_speed", .number = &printer->max_speed, .min = 1, .max = 1e8 },
        { .key = "max_piezo_speed", .number = &printer->max_piezo_speed, .min = 1, .max = 1e8 },
        { .key = "galvo_acceleration",
          .number = &printer->galvo_acceleration,
          .min = 0.1,
          .max = 10 },
        { .key = "piezo_range", .length = &printer->piezo_range, .min = 1, .max = 1e5 },
        { .key = "stage_range", .length = &printer->stage_range, .min = 1, .max = 1e6 },
        { .key = "stage_speed", .number = &printer->stage_speed, .min = 1, .max = 1e6 },
        { .key = "interface", .length = &printer->interface, .max = 100 },
        { .key = "substrate_power", .number = &printer->substrate_power, .min = 0.01, .max = 1 },
        { 0 },
    };
    return section_read(profile, "scan", UNIT_MICRON, fields, err);
}

static bool read_blocks(const struct profile *profile, struct two_photon_printer *printer,
                        struct error *err)
{
    const struct profile_field fields[] = {
        { .key = "size", .length = &printer->block_size, .min = 1, .max = 1e5 },
        { .key = "height", .length = &printer->block_height, .min = 1, .max = 1e5 },
        { .key = "overlap", .length = &printer->block_overlap, .max = 1e3 },
        { .key = "z_overlap", .length = &printer->block_z_overlap, .max = 1e3 },
        { .key = "shear", .number = &printer->block_shear, .max = 60 },
        { 0 },
    };
    return section_read(profile, "blocks", UNIT_MICRON, fields, err);
}

static bool read_timing(const struct profile *profile, struct two_photon_printer *printer,
                        struct error *err)
{
    const struct profile_field fields[] = {
        { .key = "jump_speed", .number = &printer->jump_speed, .min = 1, .max = 1e9 },
        { .key = "path_overhead", .number = &printer->path_overhead, .max = 100 },
        { .key = "settling", .number = &printer->settling, .max = 100 },
        { .key = "piezo_settling", .number = &printer->piezo_settling, .max = 100 },
        { .key = "interface_time", .number = &printer->interface_time, .max = 1000 },
        { .key = "stage_overhead", .number = &printer->stage_overhead, .max = 1000 },
        { 0 },
    };
    return section_read(profile, "timing", UNIT_MICRON, fields, err);
}

bool two_photon_read(const struct profile *profile, struct two_photon_printer *printer,
                     struct error *err)
{
    *printer = (struct two_photon_printer){
        .max_height = 3000,
        .max_oil_height = 150,
        .power_scaling = 1,
        .max_power = 100,
        .max_speed = 100000,
        .max_piezo_speed = 300,
        .galvo_acceleration = 1,
        .piezo_range = 300,
        .stage_range = 100000,
        .stage_speed = 200,
        .interface = 0.5,
        .substrate_power = 0.69,
        .block_height = 60,
        .block_overlap = 2,
        .block_z_overlap = 1,
        .block_shear = 15,
        .jump_speed = 100000,
        .path_overhead = 0.001,
        .settling = 0.01,
        .piezo_settling = 0.1,
        .interface_time = 2,
        .stage_overhead = 0.5,
    };
    return read_objective(profile, printer, err) && read_scan(profile, printer, err)
           && read_blocks(profile, printer, err) && read_timing(profile, printer, err);
}
