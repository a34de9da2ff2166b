/* stackcat: join stacks or slabs, import images, select pages and compress. */
#include <limits.h>

#include "cli/cli.h"
#include "join/join.h"

static bool parse_pages(const char *text, void *selection, struct error *err)
{
    return selection_add_pages(selection, text, err);
}

static bool parse_z(const char *text, void *selection, struct error *err)
{
    return selection_set_z(selection, text, err);
}

int main(int argc, char **argv)
{
    struct join_params params = { .packing = -1, .import.unit = -1 };
    const struct cli_option options[] = {
        { .name = "pages",
          .value_name = "LIST",
          .parse = parse_pages,
          .target = &params.selection,
          .help = "keep these pages, counted from 1 through all inputs, such as 1,5-20,100- or "
                  "every fifth with 1-100:5" },
        { .name = "z",
          .value_name = "FROM,TO",
          .parse = parse_z,
          .target = &params.selection,
          .help = "keep the layers whose centre is between these heights, both included" },
        { .name = "compress",
          .choice = &params.packing,
          .choices = join_packing_names,
          .help = "how to store the pages; deflate is the smallest (default: packbits, which "
                  "leaves floats plain)" },
        { .name = "pixel",
          .value_name = "DX[,DY]",
          .length_pair = params.import.pixel,
          .help = "import: the size of a pixel (default: the file's)" },
        { .name = "layer",
          .value_name = "DZ",
          .length = &params.import.layer,
          .help = "import: the distance between slices (default: the file's)" },
        { .name = "unit",
          .choice = &params.import.unit,
          .choices = unit_symbols,
          .help = "import: the stack's unit (default: um if the file is in that or nm, else mm)" },
        { .name = "channel",
          .value_name = "N",
          .integer = &params.import.channel,
          .min = 1,
          .max = INT_MAX,
          .help = "import: take this channel or colour, counted from 1" },
        { .name = "frame",
          .value_name = "N",
          .integer = &params.import.frame,
          .min = 1,
          .max = INT_MAX,
          .help = "import: take this point in time, counted from 1" },
        { .name = "invert", .flag = &params.import.inverts, .help = "import: dark is solid" },
        { .name = "reverse",
          .flag = &params.import.reverses,
          .help = "import: the first image is the top, not the bottom" },
        { 0 },
    };
    const struct cli_tool tool = {
        .name = "stackcat",
        .summary = "join stacks or slabs, import images, select pages and compress",
        .usage =
            "[options] [STACK...]\n[--pixel DX[,DY]] [--layer DZ] [options] TIFF|PNG|FOLDER...",
        .details = "Writes the pages of the stacks in the order given, on a grid that covers them "
                   "all. Reads standard input for - or if no stack is named.",
        .options = options,
        .output_help = "write the stack to FILE instead of standard output",
        .may_replace_input = true,
        .most_operands = INT_MAX,
    };
    struct cli cli;
    cli_parse(&cli, &tool, argc, argv);
    const char *only_input = cli_input(&cli, 0);
    params.paths = cli.operand_count > 1 ? (const char *const *)cli.operands : &only_input;
    params.path_count = cli.operand_count > 1 ? cli.operand_count : 1;

    struct error err;
    bool ok = join_stacks(&params, &cli.destination, &err);
    selection_free(&params.selection);
    return cli_finish(&cli, ok, &err);
}
