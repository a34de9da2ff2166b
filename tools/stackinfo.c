/* stackinfo: say what a stack holds. */
#include "cli/cli.h"
#include "inspect/inspect.h"

int main(int argc, char **argv)
{
    bool wants_json = false;
    bool wants_layers = false;
    bool wants_samples = false;
    bool wants_paths = false;
    const struct cli_option options[] = {
        { .name = "json", .flag = &wants_json, .help = "write the summary as one JSON object" },
        { .name = "layers",
          .flag = &wants_layers,
          .help = "list each page's z, thickness and solid area, tab-separated" },
        { .name = "samples",
          .flag = &wants_samples,
          .help = "list the surface points and normals of an ldni stack, tab-separated" },
        { .name = "paths",
          .flag = &wants_paths,
          .help = "list each point of each path, with its tool and role, tab-separated" },
        { 0 },
    };
    const struct cli_tool tool = {
        .name = "stackinfo",
        .summary = "show a stack's size, volume and history",
        .usage = "[--json | --layers | --samples | --paths] [STACK]",
        .details = "Reads the whole stack, from standard input if none is named, and fails if it "
                   "is cut or damaged.",
        .options = options,
        .output_help = "write the text to FILE instead of standard output",
        .most_operands = 1,
    };
    struct cli cli;
    cli_parse(&cli, &tool, argc, argv);
    if (wants_json + wants_layers + wants_samples + wants_paths > 1)
        cli_misuse(&cli, "give only one of --json, --layers, --samples and --paths");

    enum inspection inspection = INSPECT_PLAIN;
    if (wants_json)
        inspection = INSPECT_JSON;
    if (wants_layers)
        inspection = INSPECT_LAYERS;
    if (wants_samples)
        inspection = INSPECT_SAMPLES;
    if (wants_paths)
        inspection = INSPECT_PATHS;

    struct error err;
    bool ok =
        inspect_stack(cli_input(&cli, 0), inspection, cli.destination.path, &cli.reporter, &err);
    return cli_finish(&cli, ok, &err);
}
