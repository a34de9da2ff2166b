/* emit-gcode: write a hatched stack as G-code. */
#include "cli/laser_options.h"
#include "nozzle/emit.h"

static bool emit(struct cli *cli, const struct machine *machine, const struct laser_request *laser,
                 struct error *err)
{
    switch (machine->process) {
    case PROCESS_LASER:
    case PROCESS_HYBRID:
        return laser_emit_gcode(cli_input(cli, 0), machine, laser, &cli->destination, err);
    case PROCESS_NOZZLES:
        cli_allow_only(cli, "a filament printer", "keep-position");
        return nozzle_emit_gcode(cli_input(cli, 0), machine, laser->keeps_position,
                                 &cli->destination, err);
    default:
        return machine_require_laser(machine, err);
    }
}

int main(int argc, char **argv)
{
    struct laser_request laser = { 0 };
    const struct cli_option options[] = {
        LASER_OPTIONS(laser),
        { .name = "tolerance",
          .value_name = "MM",
          .setting = "gcode.tolerance",
          .help = "how far a calibrated line may stray" },
        { .name = "feed-unit",
          .value_name = "mm/min|mm/s",
          .setting = "gcode.feed_unit",
          .help = "what the controller takes F to mean" },
        { .name = "max-power",
          .value_name = "S",
          .setting = "gcode.max_power",
          .help = "the S of full power" },
        { 0 },
    };
    const struct cli_tool tool = {
        .name = "emit-gcode",
        .summary = "write a hatched stack as G-code for a laser, hybrid or filament printer",
        .usage =
            "--machine M [options] [STACK] -o JOB.gcode\n--machine M [options] [STACK] -o DIR/",
        .details = "For a laser, a folder has a file for each step, a hybrid's masks, and their "
                   "list in job.csv. "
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
    bool ok = machine_load(&machine, &cli.machine, &err) && emit(&cli, &machine, &laser, &err);
    machine_free(&machine);
    return cli_finish(&cli, ok, &err);
}
