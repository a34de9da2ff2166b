/* beamcarve: share a solid among laser beams, in thin and thick layers. */
#include "beam/beam.h"
#include "cli/cli.h"

int main(int argc, char **argv)
{
    struct beam_request request = { 0 };
    const struct cli_option options[] = {
        { .name = "beam",
          .value_name = "NAME=DIAMETER",
          .parse = beam_parse_plain,
          .target = &request,
          .help = "a round beam; repeat it for each size, in any order" },
        { .name = "aperture",
          .value_name = "NAME=SPOT:COLSxROWS@PITCH",
          .parse = beam_parse_aperture,
          .target = &request,
          .help = "a grid of spots, each SPOT wide, that move as one; may be repeated" },
        { .name = "thick",
          .value_name = "T",
          .length = &request.thick,
          .help = "the interior's layer, a whole number of the stack's (default: the machine's, or "
                  "else five layers)" },
        { .name = "buffer",
          .value_name = "B",
          .length = &request.buffer,
          .allows_zero = true,
          .help = "keep the thick interior B further in than the contours (default: the machine's, "
                  "or without one the finest diameter)" },
        { .name = "thinnest",
          .value_name = "L",
          .length = &request.thinnest,
          .help = "print features down to L wide, as a line of the finest beam (default: half its "
                  "diameter)" },
        { .name = "unreached",
          .value_name = "FILE",
          .text = &request.unreached_path,
          .is_output = true,
          .help = "write a stack of what no beam reaches, for stackview --marks" },
        { 0 },
    };
    const struct cli_tool tool = {
        .name = "beamcarve",
        .summary = "share a solid among laser beams, in thin and thick layers",
        .usage = "--machine M [options] [STACK]\n--beam NAME=DIAMETER... [options] [STACK]",
        .details = "The finest beam draws each thin layer's outline, wider beams what lies within "
                   "it, and the widest cures the interior in thick layers. The result is mask "
                   "pages labelled with their tool, in print order.",
        .options = options,
        .output_help = "write the carved stack to FILE",
        .machine_help = "take beams, apertures, the thick layer and the buffer from a profile",
        .most_operands = 1,
    };
    struct cli cli;
    cli_parse(&cli, &tool, argc, argv);
    if (!cli.machine.name && !beam_request_has(&request, false))
        cli_misuse(&cli, "give --machine or --beam; see --help");
    request.machine = &cli.machine;

    struct error err;
    bool ok = beam_carve(cli_input(&cli, 0), &request, &cli.destination, &err);
    return cli_finish(&cli, ok, &err);
}
