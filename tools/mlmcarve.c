/* mlmcarve: share a solid among coarse and fine voxels. */
#include "cli/paths.h"
#include "mlm/mlm.h"

int main(int argc, char **argv)
{
    struct mlm_request request = { .shape = -1 };
    const struct cli_option options[] = {
        { .name = "voxel",
          .value_name = "NAME=WxH[:PROFILE]",
          .parse = mlm_parse_voxel,
          .target = &request,
          .help = "a voxel type by its width and height; repeat it for each, in any order" },
        { .name = "profile",
          .choice = &request.shape,
          .choices = tool_shape_names,
          .help = "the voxels' shape (default: the machine's, or else cylinder)" },
        { .name = "sliver",
          .value_name = "L",
          .length = &request.sliver,
          .allows_zero = true,
          .help =
              "leave out slivers up to L thick between coarser work and the surface (default: a "
              "quarter of the finest width, or 1.5 pixels if that is more)" },
        { .name = "thinnest",
          .value_name = "L",
          .length = &request.thinnest,
          .help = "print features down to L wide, as a line of the finest voxel (default: half its "
                  "width)" },
        { .name = "attach",
          .value_name = "L",
          .length = &request.attachment,
          .allows_zero = true,
          .help = "extend finer regions L into the bulk (default: half their voxel's width)" },
        { .name = "remove-hanging",
          .flag = &request.removes_hanging,
          .help = "leave out what nothing holds when it would be printed" },
        { .name = "no-detail",
          .value_name = "X0,Y0,Z0,X1,Y1,Z1",
          .parse = mlm_parse_box,
          .target = &request,
          .help = "do without the finest voxel in this box; may be repeated" },
        { .name = "no-detail-in",
          .value_name = "STACK",
          .text = &request.plain_stack_path,
          .help = "the same wherever STACK is solid" },
        { .name = "adaptive",
          .value_name = "ERROR",
          .length = &request.surface_error,
          .help = "add layers between the regular ones where the surface would be off by more than "
                  "ERROR" },
        { .name = "subtractive",
          .flag = &request.is_subtractive,
          .help = "overprint with the coarsest voxel, and remove the excess with the others" },
        { .name = "unreached",
          .value_name = "FILE",
          .text = &request.unreached_path,
          .is_output = true,
          .help = "write a stack of what no voxel reaches, for stackview --marks" },
        { 0 },
    };
    const struct cli_tool tool = {
        .name = "mlmcarve",
        .summary = "share a solid among coarse and fine voxels",
        .usage = "--machine M [options] [STACK]\n--voxel NAME=WxH... [options] [STACK]",
        .details =
            "Each voxel type, from the tallest down, takes what it can print without leaving "
            "the part. The result is mask pages labelled with their tool, in print order.",
        .options = options,
        .output_help = "write the carved stack to FILE",
        .machine_help = "take the voxel types from a profile, unless --voxel gives them",
        .most_operands = 1,
    };
    struct cli cli;
    cli_parse(&cli, &tool, argc, argv);
    if (!cli.machine.name && request.voxel_count == 0)
        cli_misuse(&cli, "give --machine or --voxel; see --help");
    cli_keep_apart(&cli, request.plain_stack_path);
    request.machine = &cli.machine;

    struct error err;
    bool ok = mlm_carve(cli_input(&cli, 0), &request, &cli.destination, &err);
    return cli_finish(&cli, ok, &err);
}
