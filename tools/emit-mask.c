/* emit-mask: write a stack as a job for a mask printer. */
#include "cli/cli.h"
#include "mask/emit.h"

int main(int argc, char **argv)
{
    struct mask_job job = { .format = -1 };
    const struct cli_option options[] = {
        { .name = "format",
          .choice = &job.format,
          .choices = mask_format_names,
          .help = "the kind of job (default: by the output's name, or else the profile's)" },
        { .name = "keep-position",
          .flag = &job.keeps_position,
          .help = "keep the model's x and y, from the panel's front left corner, instead of "
                  "centring it" },
        { .name = "exposure",
          .value_name = "SECONDS",
          .setting = "resin.exposure",
          .help = "the exposure of a layer" },
        { .name = "bottom-exposure",
          .value_name = "SECONDS",
          .setting = "resin.bottom_exposure",
          .help = "the exposure of the bottom layers" },
        { .name = "bottom-layers",
          .value_name = "N",
          .setting = "resin.bottom_layers",
          .help = "how many layers have the bottom settings" },
        { .name = "transition-layers",
          .value_name = "N",
          .setting = "resin.transition_layers",
          .help = "how many layers after those fade to the usual exposure" },
        { .name = "lift-distance",
          .value_name = "MM",
          .setting = "motion.lift_distance",
          .help = "how far the plate lifts after a layer" },
        { .name = "lift-speed",
          .value_name = "MM/MIN",
          .setting = "motion.lift_speed",
          .help = "how fast it lifts" },
        { .name = "retract-speed",
          .value_name = "MM/MIN",
          .setting = "motion.retract_speed",
          .help = "how fast it returns" },
        { .name = "elephant-foot",
          .value_name = "MM",
          .setting = "resin.elephant_foot",
          .help = "shrink the first layer by this much and the next ones by less, but for thin "
                  "features" },
        { 0 },
    };
    const struct cli_tool tool = {
        .name = "emit-mask",
        .summary = "write a stack as a job for a mask printer",
        .usage = "--machine M [options] [STACK] -o OUT",
        .details = "The stack must have the panel's pixels: slice it with the same --machine. A "
                   "part that does not fit is refused, never cropped.",
        .options = options,
        .output_help = "write the job to FILE, which for png is a folder",
        .machine_help = "the printer's profile: a file or a shipped name",
        .needs_machine = true,
        .most_operands = 1,
    };
    struct cli cli;
    cli_parse(&cli, &tool, argc, argv);
    job.machine = &cli.machine;

    struct error err;
    bool ok = mask_emit(cli_input(&cli, 0), &job, &cli.destination, &err);
    return cli_finish(&cli, ok, &err);
}
