/* hatch: give each page the contours and fill that print it. */
#include "hatch/hatch.h"
#include "cli/cli.h"

int main(int argc, char **argv)
{
    struct hatch_request request = hatch_defaults();
    const struct cli_option options[] = {
        { .name = "width",
          .value_name = "W",
          .length = &request.width,
          .help = "the width of the line that the tool leaves (default: the page's or the "
                  "machine's, or else the spacing)" },
        { .name = "spacing",
          .value_name = "S",
          .length = &request.spacing,
          .help = "the distance between contours and between fill lines (default: the width less "
                  "the overlap)" },
        { .name = "overlap",
          .value_name = "F",
          .number = &request.overlap,
          .min = 0,
          .max = HATCH_MOST_OVERLAP,
          .help = "the spacing as the share of each tool's width by which lines overlap "
                  "(default: 0.15, or 0.3 for a laser)" },
        { .name = "contours",
          .value_name = "N",
          .integer = &request.contours,
          .min = 0,
          .max = HATCH_MOST_CONTOURS,
          .help = "the number of lines along the outline" },
        { .name = "fill",
          .choice = &request.fill,
          .choices = fill_pattern_names,
          .help = "what goes inside the contours" },
        { .name = "projector-pixel",
          .value_name = "DX[,DY]",
          .length_pair = request.projector_pixel,
          .help =
              "the pixel of --fill mask (default: the machine's panel's, or else the stack's)" },
        { .name = "mask-inset",
          .value_name = "L",
          .length = &request.mask_inset,
          .allows_zero = true,
          .help = "how far the mask stays from the outline (default: half the width)" },
        { .name = "mask-overlap",
          .value_name = "L",
          .length = &request.mask_overlap,
          .allows_zero = true,
          .help =
              "how far the laser cures into the mask, at least (default: a quarter of the width)" },
        { .name = "angle",
          .value_name = "A",
          .number = &request.angle,
          .min = -360,
          .max = 360,
          .help = "the direction of the lowest layer's fill lines, in degrees from x towards y" },
        { .name = "turn",
          .value_name = "A",
          .number = &request.turn,
          .min = -360,
          .max = 360,
          .help = "add this to the angle with each layer" },
        { .name = "tolerance",
          .value_name = "L",
          .length = &request.tolerance,
          .help = "how far simplifying may move a path (default: a fifth of a pixel, or a 25th of "
                  "the width if that is less)" },
        { .name = "tool",
          .value_name = "NAME",
          .text = &request.tool,
          .help = "the tool for a stack that is not carved (default: the machine's finest with one "
                  "spot)" },
        { 0 },
    };
    const struct cli_tool tool = {
        .name = "hatch",
        .summary = "give each page the contours and fill that print it",
        .usage = "[options] [CARVED]\n--width W | --machine M [options] [STACK]",
        .details =
            "The outermost contour lies half a width inside the outline, and becomes a centre line "
            "where the part is narrower than that. The pages keep their pixels and keys, except "
            "that --fill mask replaces the pixels with a projector's mask.",
        .options = options,
        .output_help = "write the hatched stack to FILE",
        .machine_help = "take the tool from a profile, unless the stack is carved",
        .most_operands = 1,
    };
    struct cli cli;
    cli_parse(&cli, &tool, argc, argv);
    if (request.contours == 0 && request.fill == FILL_NONE)
        cli_misuse(&cli, "--contours 0 with --fill none leaves nothing to print");
    if (request.fill != FILL_MASK
        && (request.projector_pixel[0].is_given || request.mask_inset.is_given
            || request.mask_overlap.is_given))
        cli_misuse(&cli, "--projector-pixel, --mask-inset and --mask-overlap need --fill mask");
    request.machine = &cli.machine;

    struct error err;
    bool ok = hatch_stack(cli_input(&cli, 0), &request, &cli.destination, &err);
    return cli_finish(&cli, ok, &err);
}
