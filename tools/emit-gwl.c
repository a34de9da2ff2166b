/* emit-gwl: write a hatched stack as a job for a two-photon printer. */
#include "cli/cli.h"
#include "gwl/emit.h"

int main(int argc, char **argv)
{
    struct gwl_request request = { 0 };
    const struct cli_option options[] = {
        { .name = "mode",
          .value_name = "galvo|piezo",
          .setting = "scan.mode",
          .help = "what moves the focus in x and y" },
        { .name = "immersion",
          .value_name = "dip-in|oil",
          .setting = "objective.immersion",
          .help = "whether the objective is in the resin, or writes through the substrate" },
        { .name = "keep-position",
          .flag = &request.keeps_position,
          .help = "keep the model's x and y instead of centring it" },
        { .name = "tool",
          .value_name = "NAME",
          .text = &request.tools.forced,
          .help = "write every path with this tool of the profile, whatever its size" },
        { .name = "power",
          .value_name = "[TOOL=]PERCENT",
          .parse = tool_values_parse,
          .target = &request.tools.powers,
          .help = "the LaserPower of one tool, or of all; may be repeated" },
        { .name = "speed",
          .value_name = "[TOOL=]UM/S",
          .parse = tool_values_parse,
          .target = &request.tools.speeds,
          .help = "the ScanSpeed of one tool, or of all; may be repeated" },
        { .name = "power-scaling",
          .value_name = "F",
          .setting = "scan.power_scaling",
          .help = "the PowerScaling, which multiplies every power" },
        { .name = "substrate-power",
          .value_name = "SHARE",
          .setting = "scan.substrate_power",
          .help = "the share of its power for a voxel that touches the substrate" },
        { .name = "interface",
          .value_name = "UM",
          .setting = "scan.interface",
          .help = "how deep the part is anchored in the substrate" },
        { .name = "block-size",
          .value_name = "UM",
          .setting = "blocks.size",
          .help = "split the part into blocks this wide, even if it fits the field" },
        { .name = "block-height",
          .value_name = "UM",
          .setting = "blocks.height",
          .help = "split the part into storeys up to this high" },
        { .name = "overlap",
          .value_name = "UM",
          .setting = "blocks.overlap",
          .help = "how far neighbouring blocks overlap" },
        { .name = "z-overlap",
          .value_name = "UM",
          .setting = "blocks.z_overlap",
          .help = "how much of a storey's top the next one writes again" },
        { .name = "shear",
          .value_name = "DEGREES",
          .setting = "blocks.shear",
          .help = "how far the seams lean from the vertical" },
        { 0 },
    };
    const struct cli_tool tool = {
        .name = "emit-gwl",
        .summary = "write a hatched stack as a job for a two-photon printer",
        .usage = "--machine M [options] [STACK] -o JOB.gwl",
        .details = "A part larger than the field is split into overlapping, sheared blocks. A job "
                   "outside the machine's limits is refused.",
        .options = options,
        .output_help = "write the job to FILE",
        .machine_help = "the printer's profile: a file or a shipped name",
        .needs_machine = true,
        .most_operands = 1,
    };
    struct cli cli;
    cli_parse(&cli, &tool, argc, argv);
    request.machine = &cli.machine;

    struct error err;
    bool ok = gwl_emit(cli_input(&cli, 0), &request, &cli.destination, &err);
    return cli_finish(&cli, ok, &err);
}
