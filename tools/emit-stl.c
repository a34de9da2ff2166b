/* emit-stl: write a stack as a closed mesh. */
#include <math.h>

#include "cli/cli.h"
#include "surface/surface.h"

int main(int argc, char **argv)
{
    struct surface_request request = { .level = NAN, .unit = -1 };
    const struct cli_option options[] = {
        { .name = "level",
          .value_name = "V",
          .number = &request.level,
          .help = "what is above V is solid (default: 0 in a field, and 127.5 in a grey stack)" },
        { .name = "unit",
          .choice = &request.unit,
          .choices = unit_symbols,
          .help = "what the mesh's numbers mean (default: the stack's unit)" },
        { .name = "tool",
          .value_name = "NAME",
          .text = &request.tool,
          .help = "of a carved stack, only what this tool prints" },
        { 0 },
    };
    const struct cli_tool tool = {
        .name = "emit-stl",
        .summary = "write a stack as a closed, manifold mesh",
        .usage = "[options] [STACK] -o MESH.stl",
        .details = "The surface runs between the solid voxels' centres and the void ones', so "
                   "slicing the mesh on the same grid gives the stack back.",
        .options = options,
        .output_help = "write the binary STL to FILE",
        .most_operands = 1,
    };
    struct cli cli;
    cli_parse(&cli, &tool, argc, argv);

    struct error err;
    bool ok = surface_emit(cli_input(&cli, 0), &request, &cli.destination, &err);
    return cli_finish(&cli, ok, &err);
}
