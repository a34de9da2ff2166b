/* texturize: cover a surface with micro-textures, as laser paths. */
#include <limits.h>

#include "cli/cli.h"
#include "texture/texturize.h"

static const struct cli_tool description = {
    .name = "texturize",
    .summary = "cover a surface with micro-textures, as laser paths",
    .usage = "--type T | --shape FILE.csv --length L --spacing S [options] [STACK]\n"
             "--load CLOUD.csv [options] [STACK]",
    .details = "Textures lie in the layers, along the outline's normal, so level faces get "
               "none. For different textures on different surfaces, put several runs in a "
               "pipe. Run it before beamcarve or hatch --fill mask.",
    .output_help = "write the textured stack to FILE",
    .machine_help = "draw the textures with this profile's finest tool",
    .most_operands = 1,
};

static struct cli_option file_option(const char *name, const char *value_name, const char **path,
                                     const char *help)
{
    return (
        struct cli_option){ .name = name, .value_name = value_name, .text = path, .help = help };
}

int main(int argc, char **argv)
{
    struct texture_request request = texture_defaults();
    const struct cli_option options[] = {
        { .name = "type",
          .choice = &request.type,
          .choices = texture_type_names,
          .help = "the texture's shape" },
        file_option("shape", "FILE.csv", &request.shape_path,
                    "a shape of your own, with the columns x, y and path"),
        { .name = "length",
          .value_name = "L[,L]",
          .length_pair = request.length,
          .help = "how far a texture stands out from the wall" },
        { .name = "spacing",
          .value_name = "S[,S]",
          .length_pair = request.spacing,
          .help = "the distance between neighbours" },
        { .name = "angle",
          .value_name = "A",
          .number = &request.angle,
          .min = -TEXTURE_MOST_ANGLE,
          .max = TEXTURE_MOST_ANGLE,
          .help = "turn textures from the normal, anticlockwise seen from above" },
        { .name = "root",
          .value_name = "L",
          .length = &request.depth,
          .allows_zero = true,
          .help = "how deep a texture goes into the wall (default: a pixel, or half the width if "
                  "that is more)" },
        { .name = "seed",
          .value_name = "N",
          .integer = &request.seed,
          .max = INT_MAX,
          .help = "another number gives another arrangement" },
        { .name = "box",
          .value_name = "X0,Y0,Z0,X1,Y1,Z1",
          .parse = texture_parse_box,
          .target = &request,
          .help = "only the surface in this box; may be repeated" },
        { .name = "facing",
          .value_name = "X,Y,Z",
          .parse = texture_parse_facing,
          .target = &request,
          .help = "only the surface that faces this way, or along an axis such as -y; may be "
                  "repeated" },
        { .name = "within",
          .value_name = "A",
          .number = &request.within,
          .max = 180,
          .help = "how many degrees a normal may be off that way" },
        file_option("in", "STACK", &request.inside_path, "only the surface where STACK is solid"),
        { .name = "invert",
          .flag = &request.is_inverted,
          .help = "the surface that --box, --facing and --in do not choose" },
        { .name = "slope",
          .value_name = "A",
          .number = &request.least_slope,
          .min = 5,
          .max = 85,
          .help = "leave bare what is fewer degrees from level" },
        file_option("field", "STACK", &request.field_path,
                    "go from the first length and spacing to the second as STACK's value rises"),
        { .name = "range",
          .value_name = "LOW,HIGH",
          .parse = texture_parse_range,
          .target = &request,
          .help = "the values for the first and the second (default: the least and the greatest on "
                  "the chosen surface)" },
        { .name = "gap",
          .value_name = "L",
          .length = &request.gap,
          .allows_zero = true,
          .help = "textures fuse if they are closer than L (default: 0.4mm)" },
        { .name = "collapse",
          .value_name = "L",
          .length = &request.collapse,
          .help = "textures collapse if they are longer than L (default: 0.85mm)" },
        { .name = "clearance",
          .value_name = "L",
          .length = &request.clearance,
          .help = "never come within L of another wall or texture (default: twice the width, or "
                  "else two pixels)" },
        { .name = "width",
          .value_name = "W",
          .length = &request.width,
          .help = "the width of the laser's line (default: the machine's, or else hatch's)" },
        { .name = "save",
          .value_name = "CLOUD.csv",
          .text = &request.save_path,
          .is_output = true,
          .help = "write a table of the new textures" },
        file_option("load", "CLOUD.csv", &request.load_path, "take the textures from a table"),
        { .name = "skip-strays",
          .flag = &request.skips_strays,
          .help = "leave out loaded textures that are not on the surface, instead of failing" },
        { 0 },
    };
    struct cli_tool tool = description;
    tool.options = options;
    struct cli cli;
    cli_parse(&cli, &tool, argc, argv);
    if (request.load_path)
        cli_allow_only(&cli, "--load",
                       "load shape root gap collapse clearance width save skip-strays");
    request.machine = &cli.machine;

    struct error err;
    bool ok = texturize_stack(cli_input(&cli, 0), &request, &cli.destination, &err);
    return cli_finish(&cli, ok, &err);
}
