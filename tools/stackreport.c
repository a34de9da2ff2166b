/* stackreport: one HTML page about a job. */
#include "cli/cli.h"
#include "report/report.h"

int main(int argc, char **argv)
{
    struct report_request request = { 0 };
    const struct cli_option options[] = {
        { .name = "name",
          .value_name = "TEXT",
          .text = &request.name,
          .help = "the page's title (default: the design's file name)" },
        { .name = "plan",
          .value_name = "STACK",
          .text = &request.plan_path,
          .help = "what the emitter was given: a carved or hatched stack, or a sinogram" },
        { .name = "print",
          .value_name = "STACK",
          .text = &request.print_path,
          .help = "the virtual print, from expose --like DESIGN" },
        { .name = "verdict",
          .value_name = "FILE",
          .text = &request.verdict_path,
          .help = "the comparison, from stackcmp --json" },
        { .name = "time",
          .value_name = "FILE",
          .text = &request.time_path,
          .help = "the times, from printtime --json" },
        { .name = "findings",
          .value_name = "FILE",
          .text = &request.findings_path,
          .help = "islands and the like, from morph check --json" },
        { .name = "log",
          .value_name = "FILE",
          .text = &request.log_path,
          .help = "the tools' messages, and their commands on lines that begin with $" },
        { .name = "picture",
          .value_name = "FILE.png",
          .parse = report_parse_picture,
          .target = &request,
          .help = "show this too; may be repeated" },
        { 0 },
    };
    const struct cli_tool tool = {
        .name = "stackreport",
        .summary = "write one HTML page about a job",
        .usage = "DESIGN [options] -o REPORT.html",
        .details = "The page needs no network. It has the part in 3D, a slider through its layers "
                   "with each tool's paths, the virtual print, the warnings, times and volumes, "
                   "and the commands.",
        .options = options,
        .output_help = "write the page to FILE",
        .most_operands = 1,
    };
    struct cli cli;
    cli_parse(&cli, &tool, argc, argv);
    request.design_path = cli_input(&cli, 0);

    struct error err;
    bool ok = report_write(&request, &cli.destination, &err);
    return cli_finish(&cli, ok, &err);
}
