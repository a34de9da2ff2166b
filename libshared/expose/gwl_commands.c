/* The commands of GWL that set the printer's state. */
#include "base/array.h"
#include "expose/gwl_printer.h"

enum {
    MOST_NAMED_SIZE = 2000 /* of all the names of commands that are not modelled */
};

enum action {
    ACTION_NONE, /* it changes only the timing or the log */
    ACTION_GALVO,
    ACTION_PIEZO,
    ACTION_POINT_POWERS_ON,
    ACTION_POINT_POWERS_OFF,
    ACTION_CENTRE_STAGE,
    /* These take a number. */
    ACTION_POWER,
    ACTION_SCALING,
    ACTION_SPEED,
    ACTION_INVERT,
    ACTION_INTERFACE,
    ACTION_SET_OFFSET,
    ACTION_ADD_OFFSET,
    ACTION_SET_STAGE,
    ACTION_MOVE_STAGE
};

struct command {
    const char *name;
    enum action action;
    int axis;
};

static const struct command commands[] = {
    { "LaserPower", ACTION_POWER, 0 },
    { "ScanSpeed", ACTION_SPEED, 0 },
    { "PowerScaling", ACTION_SCALING, 0 },
    { "PowerValuesOn", ACTION_POINT_POWERS_ON, 0 },
    { "PowerValuesOff", ACTION_POINT_POWERS_OFF, 0 },
    { "GalvoScanMode", ACTION_GALVO, 0 },
    { "PiezoScanMode", ACTION_PIEZO, 0 },
    { "InvertZAxis", ACTION_INVERT, 0 },
    { "FindInterfaceAt", ACTION_INTERFACE, 0 },
    { "XOffset", ACTION_SET_OFFSET, 0 },
    { "YOffset", ACTION_SET_OFFSET, 1 },
    { "ZOffset", ACTION_SET_OFFSET, 2 },
    { "AddXOffset", ACTION_ADD_OFFSET, 0 },
    { "AddYOffset", ACTION_ADD_OFFSET, 1 },
    { "AddZOffset", ACTION_ADD_OFFSET, 2 },
    { "MoveStageX", ACTION_MOVE_STAGE, 0 },
    { "MoveStageY", ACTION_MOVE_STAGE, 1 },
    { "AddZDrivePosition", ACTION_MOVE_STAGE, 2 },
    { "StageGotoX", ACTION_SET_STAGE, 0 },
    { "StageGotoY", ACTION_SET_STAGE, 1 },
    { "CenterStage", ACTION_CENTRE_STAGE, 0 },
    { "ContinuousMode", ACTION_NONE, 0 },
    { "ConnectPointsOn", ACTION_NONE, 0 },
    { "GalvoAcceleration", ACTION_NONE, 0 },
    { "MessageOut", ACTION_NONE, 0 },
    { "PerfectShapeOff", ACTION_NONE, 0 },
    { "PiezoGotoZ", ACTION_NONE, 0 }, /* the next point takes the piezo to its own z */
    { "PiezoSettlingTime", ACTION_NONE, 0 },
    { "StageVelocity", ACTION_NONE, 0 },
    { "Wait", ACTION_NONE, 0 },
};

static bool name_unmodelled(struct gwl_printer *printer, const char *text, struct error *err)
{
    int size = (int)MIN(gwl_word_size(text), 60);
    struct bytes *named = &printer->named_commands;
    const char *names = bytes_text(named);
    for (size_t at = 0; at < named->size; at += strlen(names + at) + 1) {
        if (strncasecmp(names + at, text, size) == 0 && names[at + size] == '\0')
            return true;
    }
    if (named->size > MOST_NAMED_SIZE)
        return FAIL(err, "there are too many unknown commands for this to be GWL");
    bytes_append(named, text, size);
    bytes_append_zeros(named, 1);
    gwl_printer_warn(printer, "%.*s is not modelled, and is passed over", size, text);
    return bytes_check(named, err);
}

static bool act(struct gwl_printer *printer, const struct command *command, double value,
                struct error *err)
{
    switch (command->action) {
    case ACTION_NONE:
        break;
    case ACTION_GALVO:
    case ACTION_PIEZO:
        printer->is_piezo = command->action == ACTION_PIEZO;
        break;
    case ACTION_POINT_POWERS_ON:
    case ACTION_POINT_POWERS_OFF:
        printer->ignores_point_powers = command->action == ACTION_POINT_POWERS_OFF;
        break;
    case ACTION_CENTRE_STAGE:
        printer->stage[0] = printer->stage[1] = 0;
        break;
    case ACTION_POWER:
        printer->power = value;
        return value >= 0 || FAIL(err, "LaserPower %g is below 0", value);
    case ACTION_SCALING:
        printer->power_scaling = value;
        return value >= 0 || FAIL(err, "PowerScaling %g is below 0", value);
    case ACTION_SPEED:
        printer->speed = value;
        return value > 0 || FAIL(err, "ScanSpeed %g is not above 0", value);
    case ACTION_INVERT:
        printer->inverts_z = value;
        return value == 0 || value == 1 || FAIL(err, "InvertZAxis takes 0 or 1, not %g", value);
    case ACTION_INTERFACE:
        /* The search undoes the moves of the drive. Heights count as after the first search. */
        if (isnan(printer->first_interface))
            printer->first_interface = value + (printer->has_written ? printer->stage[2] : 0);
        printer->stage[2] = printer->first_interface - value;
        break;
    case ACTION_SET_OFFSET:
        printer->offset[command->axis] = value;
        break;
    case ACTION_ADD_OFFSET:
        printer->offset[command->axis] += value;
        break;
    case ACTION_SET_STAGE:
        printer->stage[command->axis] = value;
        break;
    case ACTION_MOVE_STAGE:
        printer->stage[command->axis] += value;
        break;
    }
    return true;
}

bool gwl_printer_command(struct gwl_printer *printer, const struct gwl_variables *variables,
                         const char *text, struct error *err)
{
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        const struct command *command = &commands[i];
        const char *argument = gwl_after_word(text, command->name);
        if (!argument)
            continue;
        double value = 0;
        if (command->action >= ACTION_POWER) {
            if (!gwl_evaluate_all(variables, argument, &value, err))
                return false;
        } else if (command->action != ACTION_NONE && *argument) {
            return FAIL(err, "%s takes no value", command->name);
        }
        return act(printer, command, value, err);
    }
    return name_unmodelled(printer, text, err);
}
