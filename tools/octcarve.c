/* octcarve: share a solid among blocks that double in size. */
#include "base/text.h"
#include "cli/paths.h"
#include "octree/octree.h"

static void check_request(struct cli *cli, const struct octree_request *request)
{
    if (request->levels == 0)
        cli_misuse(cli, "give --levels; see --help");
    if (request->limit_count > 0 && !request->stress_path)
        cli_misuse(cli, "--limit needs a field; give --stress FIELD");
    if (request->wants_json && !request->report_path)
        cli_misuse(cli, "--json is the form of the report; give --report FILE");
    cli_keep_apart(cli, request->stress_path);
}

int main(int argc, char **argv)
{
    struct octree_request request = { 0 };
    const struct cli_option options[] = {
        { .name = "levels",
          .value_name = "N",
          .integer = &request.levels,
          .min = 1,
          .max = OCTREE_MOST_LEVELS,
          .help = "use N sizes, the tools level0 (the finest) and upward" },
        { .name = "finest",
          .value_name = "W",
          .length = &request.finest,
          .help = "the width of level0, a whole number of pixels (default: one pixel)" },
        { .name = "depth",
          .value_name = "D1[,D2...]",
          .parse = octree_parse_depths,
          .target = &request,
          .help = "keep the blocks of level1, level2 and so on deeper than this; one value stands "
                  "for all (default: 0)" },
        { .name = "stress",
          .value_name = "FIELD",
          .text = &request.stress_path,
          .help = "give high stress small elements; the field may be on any grid" },
        { .name = "limit",
          .value_name = "S1[,S2...]",
          .parse = octree_parse_limits,
          .target = &request,
          .help = "the most stress in a block of level1, level2 and so on, or with % a share of "
                  "the peak (default: equal steps down from the peak)" },
        { .name = "report",
          .value_name = "FILE",
          .text = &request.report_path,
          .is_output = true,
          .help = "write the count and volume of each level" },
        { .name = "json",
          .flag = &request.wants_json,
          .help = "write the report as JSON, as a name that ends in .json does too" },
        { 0 },
    };
    const struct cli_tool tool = {
        .name = "octcarve",
        .summary = "share a solid among blocks that double in size",
        .usage = "--levels N [options] [STACK]",
        .details = "Each part of the solid goes to the largest block of an octree that fits there: "
                   "large ones inside, small ones at the surface and where stress is high. The "
                   "result is mask pages labelled with their tool, in print order.",
        .options = options,
        .output_help = "write the carved stack to FILE",
        .most_operands = 1,
    };
    struct cli cli;
    cli_parse(&cli, &tool, argc, argv);
    check_request(&cli, &request);
    request.wants_json |= request.report_path && text_has_extension(request.report_path, ".json");

    struct error err;
    bool ok = octree_carve(cli_input(&cli, 0), &request, &cli.destination, &err);
    return cli_finish(&cli, ok, &err);
}
