/* radon: project slices into sinograms, or back. */
#include "cli/paths.h"
#include "radon/ramp.h"
#include "radon/transform.h"

int main(int argc, char **argv)
{
    struct forward_request forward = { .span = 360 };
    struct back_request back = { .cutoff = RAMP_USUAL_CUTOFF };
    bool is_back = false;
    const struct cli_option options[] = {
        { .name = "angles",
          .value_name = "N",
          .integer = &forward.angles,
          .min = 1,
          .max = RADON_MOST_ANGLES,
          .help = "project at N angles, from 0" },
        { .name = "span",
          .value_name = "DEGREES",
          .number = &forward.span,
          .min = 0.001,
          .max = 360,
          .help = "spread the angles evenly over this much" },
        { .name = "vial",
          .value_name = "D",
          .length = &forward.vial,
          .help = "the width that the columns cover (default: the page's diagonal)" },
        { .name = "back",
          .flag = &is_back,
          .help = "project a sinogram back: each pixel gets the mean of its rays" },
        { .name = "filter",
          .flag = &back.filters,
          .help = "with --back, apply the windowed ramp first, which undoes the projection" },
        { .name = "cutoff",
          .value_name = "K0",
          .number = &back.cutoff,
          .max = 10,
          .help = "the window's width, as a share of the Nyquist frequency; 0 for none" },
        { .name = "like",
          .value_name = "STACK",
          .text = &back.like_path,
          .help = "with --back, use STACK's pixels (default: those that were projected)" },
        { 0 },
    };
    const struct cli_tool tool = {
        .name = "radon",
        .summary = "project slices into sinograms, or back",
        .usage = "--angles N [--span DEGREES] [--vial D] [STACK]\n"
                 "--back [--filter [--cutoff K0]] [--like STACK] [SINOGRAM]",
        .details = "A sinogram has one page for each slice, one row for each angle, and line "
                   "integrals in the stack's unit. The axis is at the middle of the bounds.",
        .options = options,
        .output_help = "write the stack to FILE instead of standard output",
        .most_operands = 1,
    };
    struct cli cli;
    cli_parse(&cli, &tool, argc, argv);
    if (!is_back)
        cli_allow_only(&cli, "a forward projection", "angles span vial");
    else if (back.filters)
        cli_allow_only(&cli, "--back", "back filter cutoff like");
    else
        cli_allow_only(&cli, "--back without --filter", "back like");
    if (!is_back && forward.angles == 0)
        cli_misuse(&cli, "give --angles N or --back; see --help");
    cli_keep_apart(&cli, back.like_path);

    struct error err;
    const char *input = cli_input(&cli, 0);
    bool ok = is_back ? radon_back(input, &back, &cli.destination, &err)
                      : radon_forward(input, &forward, &cli.destination, &err);
    return cli_finish(&cli, ok, &err);
}
