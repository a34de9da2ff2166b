/* emit-galvo: write a hatched stack as a job for a scanning laser, with masks for a hybrid. */
#include "cli/laser_options.h"

int main(int argc, char **argv)
{
    struct laser_request request = { 0 };
    int format = -1;
    const struct cli_option options[] = {
        { .name = "format",
          .choice = &format,
          .choices = galvo_format_names,
          .help = "the kind of file (default: by the output's name, or else the profile's)" },
        LASER_OPTIONS(request),
        { .name = "jump-speed",
          .value_name = "MM/S",
          .setting = "scanner.jump_speed",
          .help = "the speed in the dark, between paths" },
        { .name = "rate",
          .value_name = "N",
          .setting = "scanner.rate",
          .help = "samples a second" },
        { 0 },
    };
    const struct cli_tool tool = {
        .name = "emit-galvo",
        .summary = "write a hatched stack as a job for a laser or hybrid printer",
        .usage = "--machine M [options] [STACK] -o JOB\n--machine M [options] [STACK] -o DIR/",
        .details =
            "A folder has a file for each step, a hybrid's masks, and their list in job.csv. "
            "A job outside the machine's limits is refused before anything is written.",
        .options = options,
        .output_help = "write the job to FILE, or to a folder if that ends in /",
        .machine_help = "the printer's profile: a file or a shipped name",
        .needs_machine = true,
        .most_operands = 1,
    };
    struct cli cli;
    cli_parse(&cli, &tool, argc, argv);

    struct machine machine = { 0 };
    struct error err;
    bool ok =
        machine_load(&machine, &cli.machine, &err)
        && laser_emit_galvo(cli_input(&cli, 0), &machine, format, &request, &cli.destination, &err);
    machine_free(&machine);
    return cli_finish(&cli, ok, &err);
}
