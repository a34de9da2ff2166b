/* printtime: estimate how long a hatched stack takes to print. */
#include "timing/printtime.h"
#include "cli/cli.h"

int main(int argc, char **argv)
{
    struct timing_request request = { 0 };
    const struct cli_option options[] = {
        { .name = "json", .flag = &request.wants_json, .help = "write one JSON object" },
        { .name = "speed",
          .value_name = "L",
          .length = &request.speed,
          .help = "every tool writes L a second (default: the machine's speeds, or else 10mm)" },
        { .name = "no-gain",
          .flag = &request.skips_gain,
          .help = "leave out the comparison with the finest tool, which takes longest" },
        { .name = "mode",
          .value_name = "galvo|piezo",
          .setting = "scan.mode",
          .help = "what moves the focus in x and y" },
        { .name = "tool",
          .value_name = "NAME",
          .text = &request.forced_tool,
          .help = "write every path with this tool of the profile, whatever its size" },
        { .name = "block-size",
          .value_name = "UM",
          .setting = "blocks.size",
          .help = "split the part into blocks this wide, even if it fits the field" },
        { .name = "block-height",
          .value_name = "UM",
          .setting = "blocks.height",
          .help = "split the part into storeys up to this high" },
        { 0 },
    };
    const struct cli_tool tool = {
        .name = "printtime",
        .summary = "estimate how long a hatched stack takes to print",
        .usage = "[--machine M] [--json] [options] [STACK]",
        .details = "Gives the time of each tool, with jumps and overheads, and the gain over "
                   "printing the same part with the finest tool alone.",
        .options = options,
        .output_help = "write the text to FILE instead of standard output",
        .machine_help = "take speeds, overheads, blocks and recoating from a profile",
        .most_operands = 1,
    };
    struct cli cli;
    cli_parse(&cli, &tool, argc, argv);
    if (request.forced_tool && !cli.machine.name)
        cli_misuse(&cli, "--tool needs --machine");
    request.machine = &cli.machine;

    struct error err;
    bool ok = print_time(cli_input(&cli, 0), &request, &cli.destination, &err);
    return cli_finish(&cli, ok, &err);
}
