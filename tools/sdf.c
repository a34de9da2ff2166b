/* sdf: the signed Euclidean distance field of a stack. */
#include "base/budget.h"
#include "cli/cli.h"
#include "distance/distance.h"

static bool parse_size(const char *text, void *bytes, struct error *err)
{
    return budget_parse(text, bytes, err);
}

int main(int argc, char **argv)
{
    struct distance_params params = { 0 };
    const struct cli_option options[] = {
        { .name = "2d", .flag = &params.is_2d, .help = "measure within each layer alone" },
        { .name = "max",
          .value_name = "D",
          .length = &params.limit,
          .help = "clamp distances to between -D and D, and stream in a window of pages" },
        { .name = "subvoxel",
          .flag = &params.is_subvoxel,
          .help = "measure to the surface itself; needs a stack from stl2ldni --ldni or --aa" },
        { .name = "memory",
          .value_name = "SIZE",
          .parse = parse_size,
          .target = &params.memory,
          .help = "use a scratch file and fewer threads to stay within SIZE, such as 512M or 2G "
                  "(default: half of what the system allows)" },
        { 0 },
    };
    const struct cli_tool tool = {
        .name = "sdf",
        .summary = "signed Euclidean distance field",
        .usage = "[options] [STACK]",
        .details = "Writes, for each voxel, the exact distance from its centre to the nearest "
                   "centre of the other phase: positive inside, in the stack's unit.",
        .options = options,
        .output_help = "write the field to FILE instead of standard output",
        .most_operands = 1,
    };
    struct cli cli;
    cli_parse(&cli, &tool, argc, argv);

    struct error err;
    bool ok = distance_field(cli_input(&cli, 0), &params, &cli.destination, &err);
    return cli_finish(&cli, ok, &err);
}
