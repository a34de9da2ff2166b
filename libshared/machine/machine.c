#include "machine/machine.h"

#include <stdio.h>
#include <string.h>

#include "machine/section.h"

static const char *const process_names[] = { "mask",   "two-photon", "axial", "laser",
                                             "hybrid", "nozzles",    NULL };
static const char *const printer_kinds[] = { "a mask printer",   "a two-photon printer",
                                             "an axial printer", "a laser printer",
                                             "a hybrid printer", "a filament printer" };

static bool read_identity(struct machine *machine, struct error *err)
{
    int process = PROCESS_MASK;
    char assumed[PROFILE_TEXT_SIZE];
    const char *slash = strrchr(machine->profile.name, '/');
    snprintf(machine->name, sizeof machine->name, "%s", slash ? slash + 1 : machine->profile.name);
    const struct profile_field fields[] = {
        { .key = "name", .text = machine->name },
        { .key = "process", .choice = &process, .choices = process_names },
        { .key = "assumed", .text = assumed },
        { 0 },
    };
    if (!section_read(&machine->profile, "machine", UNIT_MM, fields, err))
        return false;
    machine->process = (enum process)process;
    return true;
}

static bool read_slicing(struct machine *machine, struct error *err)
{
    double pixel = 0;
    struct profile_field fields[] = {
        { .key = "layer", .length = &machine->layer, .min = 1e-6, .max = 1e6 },
        { .key = "pixel", .length = &pixel, .min = 1e-6, .max = 1e6 },
        { 0 },
    };
    if (machine->process == PROCESS_MASK || machine->process == PROCESS_AXIAL)
        fields[1].key = NULL; /* the panel or the projector gives it */
    if (!section_read(&machine->profile, "slicing", machine->unit, fields, err))
        return false;
    if (pixel > 0)
        machine->pixel[0] = machine->pixel[1] = pixel;
    return true;
}

static bool read_tools(struct machine *machine, enum tool_kind kind, struct error *err)
{
    return tools_read(&machine->profile, kind, machine->unit, &machine->tools, err)
           && (machine->tools.count > 0
               || FAIL_IN(err, machine->profile.name, "has no [tool NAME] section"));
}

static bool read_two_photon_printer(struct machine *machine, struct error *err)
{
    static const char *const sections[] = { "machine", "slicing", "objective", "scan",
                                            "blocks",  "timing",  "tool ",     NULL };
    machine->unit = UNIT_MICRON;
    return section_check_names(&machine->profile, sections, err)
           && two_photon_read(&machine->profile, &machine->two_photon, err)
           && read_tools(machine, TOOL_VOXEL, err);
}

static bool read_mask_printer(struct machine *machine, struct error *err)
{
    static const char *const sections[] = { "machine", "slicing", "panel", "job",
                                            "resin",   "motion",  NULL };
    machine->unit = UNIT_MM;
    if (!section_check_names(&machine->profile, sections, err)
        || !mask_printer_read(&machine->profile, &machine->mask, err))
        return false;
    const struct panel *panel = &machine->mask.panel;
    machine->pixel[0] = panel_pitch(panel, 0);
    machine->pixel[1] = panel_pitch(panel, 1);
    return true;
}

static bool read_axial_printer(struct machine *machine, struct error *err)
{
    static const char *const sections[] = { "machine", "slicing", "projector", "vial",
                                            "resin",   "job",     NULL };
    machine->unit = UNIT_MM;
    if (!section_check_names(&machine->profile, sections, err)
        || !axial_read(&machine->profile, &machine->axial, err))
        return false;
    machine->pixel[0] = machine->pixel[1] = machine->layer = machine->axial.pixel;
    return true;
}

static bool read_laser_printer(struct machine *machine, struct error *err)
{
    static const char *const laser[] = { "machine", "slicing", "scanner", "vat",
                                         "carving", "gcode",   "tool ",   NULL };
    static const char *const hybrid[] = { "machine", "slicing", "scanner", "vat", "gcode",
                                          "tool ",   "panel",   "resin",   NULL };
    bool is_hybrid = machine->process == PROCESS_HYBRID;
    machine->unit = UNIT_MM;
    if (!section_check_names(&machine->profile, is_hybrid ? hybrid : laser, err)
        || !laser_read(&machine->profile, &machine->laser, err)
        || !read_tools(machine, TOOL_BEAM, err))
        return false;
    if (!is_hybrid)
        return !machine->laser.calibrates_pixels
               || FAIL_IN(err, machine->profile.name,
                          "has no panel, so calibration_unit cannot be pixel");
    if (!mask_printer_read(&machine->profile, &machine->mask, err))
        return false;
    memcpy(machine->laser.bed, machine->mask.panel.size, sizeof machine->laser.bed);
    return true;
}

static bool read_nozzle_printer(struct machine *machine, struct error *err)
{
    static const char *const sections[] = { "machine", "slicing", "bed",   "filament", "motion",
                                            "head",    "gcode",   "tool ", NULL };
    machine->unit = UNIT_MM;
    return section_check_names(&machine->profile, sections, err)
           && read_tools(machine, TOOL_NOZZLE, err)
           && nozzles_read(&machine->profile, &machine->nozzles, &machine->tools, err);
}

static bool read_printer(struct machine *machine, struct error *err)
{
    switch (machine->process) {
    case PROCESS_TWO_PHOTON:
        return read_two_photon_printer(machine, err);
    case PROCESS_AXIAL:
        return read_axial_printer(machine, err);
    case PROCESS_LASER:
    case PROCESS_HYBRID:
        return read_laser_printer(machine, err);
    case PROCESS_NOZZLES:
        return read_nozzle_printer(machine, err);
    default:
        return read_mask_printer(machine, err);
    }
}

bool machine_load(struct machine *machine, const struct profile_request *request, struct error *err)
{
    return profile_load(&machine->profile, request, err) && read_identity(machine, err)
           && read_printer(machine, err) && read_slicing(machine, err);
}

bool machine_require(const struct machine *machine, enum process process, struct error *err)
{
    return machine->process == process
           || FAIL_IN(err, machine->profile.name, "is %s, and %s is needed",
                      printer_kinds[machine->process], printer_kinds[process]);
}

bool machine_require_laser(const struct machine *machine, struct error *err)
{
    return machine->process == PROCESS_HYBRID || machine_require(machine, PROCESS_LASER, err);
}

void machine_free(struct machine *machine)
{
    profile_free(&machine->profile);
}
