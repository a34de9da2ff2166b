/* The rows that the option tables of emit-galvo and emit-gcode share. */
#ifndef LITHOPIPE_CLI_LASER_OPTIONS_H
#define LITHOPIPE_CLI_LASER_OPTIONS_H

#include "cli/cli.h"
#include "laser/emit.h"

static inline struct cli_option per_tool_option(const char *name, const char *value_name,
                                                struct tool_values *values, const char *help)
{
    return (struct cli_option){
        .name = name,
        .value_name = value_name,
        .parse = tool_values_parse,
        .target = values,
        .help = help,
    };
}

/* clang-format off */
#define LASER_OPTIONS(request)                                                                     \
    { .name = "calibration",                                                                       \
      .value_name = "CAL",                                                                         \
      .text = &(request).calibration,                                                              \
      .help = "aim the mirrors by this file from galvocal" },                                      \
    { .name = "keep-position",                                                                     \
      .flag = &(request).keeps_position,                                                           \
      .help = "keep the model's x and y, from the bed's front left corner, instead of "            \
              "centring it" },                                                                     \
    per_tool_option("power", "[TOOL=]PERCENT", &(request).beams.powers,                            \
                    "the power with which one tool, or each, cures its height; may be repeated"),  \
    per_tool_option("speed", "[TOOL=]MM/S", &(request).beams.speeds,                               \
                    "the speed of one tool, or of all, in every role; may be repeated"),           \
    per_tool_option("contour-speed", "[TOOL=]MM/S", &(request).beams.role_speeds[ROLE_CONTOUR],    \
                    "the same for contours alone"),                                                \
    per_tool_option("fill-speed", "[TOOL=]MM/S", &(request).beams.role_speeds[ROLE_FILL],          \
                    "the same for fill"),                                                          \
    per_tool_option("texture-speed", "[TOOL=]MM/S", &(request).beams.role_speeds[ROLE_TEXTURE],    \
                    "the same for textures"),                                                      \
    { .name = "settling",                                                                          \
      .value_name = "SECONDS",                                                                     \
      .setting = "scanner.settling",                                                               \
      .help = "the wait in the dark after a jump" },                                               \
    { .name = "exposure",                                                                          \
      .value_name = "SECONDS",                                                                     \
      .setting = "resin.exposure",                                                                 \
      .help = "how long a hybrid printer shows a mask" }
/* clang-format on */

#endif
