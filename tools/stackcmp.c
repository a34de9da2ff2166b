/* stackcmp: compare a print with its design. */
#include <string.h>

#include "cli/cli.h"
#include "compare/compare.h"

int main(int argc, char **argv)
{
    struct compare_request request = {
        .limits = { .min_filled = NAN, .max_excess = NAN, .min_iou = NAN },
    };
    const struct cli_option options[] = {
        { .name = "skin",
          .value_name = "L",
          .length = &request.skin,
          .allows_zero = true,
          .help = "count nothing within L of the design's surface as missing or as excess" },
        { .name = "min-filled",
          .value_name = "F",
          .number = &request.limits.min_filled,
          .max = 1,
          .help = "fail if less than this share of the design's volume is filled" },
        { .name = "max-excess",
          .value_name = "F",
          .number = &request.limits.max_excess,
          .max = 1e6,
          .help = "fail if the excess is more than this share of the design's volume" },
        { .name = "min-iou",
          .value_name = "F",
          .number = &request.limits.min_iou,
          .max = 1,
          .help = "fail if the intersection over the union is less than F" },
        { .name = "max-error",
          .value_name = "L",
          .length = &request.limits.max_error,
          .allows_zero = true,
          .help = "fail if a voxel of either solid is farther than L from the other" },
        { .name = "json", .flag = &request.wants_json, .help = "write the report as JSON" },
        { .name = "picture",
          .value_name = "FILE.png",
          .text = &request.picture_path,
          .is_output = true,
          .help = "draw the difference, in three cuts through the worst place" },
        { .name = "marks",
          .value_name = "FILE.tif",
          .text = &request.marks_path,
          .is_output = true,
          .help = "write the difference as a grey stack" },
        { 0 },
    };
    const struct cli_tool tool = {
        .name = "stackcmp",
        .summary = "compare a print with its design",
        .usage = "DESIGN [PRINT] [options]",
        .details = "Reports missing and excess volume, IoU and the largest surface error. The "
                   "print comes from standard input if it is not named. If a limit is not met, "
                   "the report is written and the exit status is 1.",
        .options = options,
        .output_help = "write the report to FILE instead of standard output",
        .most_operands = 2,
    };
    struct cli cli;
    cli_parse(&cli, &tool, argc, argv);
    request.design_path = cli_input(&cli, 0);
    request.print_path = cli_input(&cli, 1);
    if (strcmp(request.design_path, "-") == 0 && strcmp(request.print_path, "-") == 0)
        cli_misuse(&cli, "name the design's stack; see --help");

    struct error err;
    bool ok = compare_stacks(&request, &cli.destination, &err);
    return cli_finish(&cli, ok, &err);
}
