/* morph: reshape, combine, hollow and check stacks. */
#include <string.h>

#include "check/check.h"
#include "cli/cli.h"
#include "hollow/hollow.h"
#include "morph/boolean.h"
#include "morph/reshape.h"
#include "morph/threshold.h"
#include "stack/layering.h"

enum family {
    RESHAPE,
    COMBINE,
    THRESHOLD,
    HOLLOW,
    CHECK
};

#define CHECK_OPTIONS "json marks min-voxels strict "

static const struct action {
    const char *name;
    enum family family;
    int code;
    const char *argument; /* what must follow the name, or NULL */
    const char *options;  /* those that apply */
} actions[] = {
    { "erode", RESHAPE, OPERATION_ERODE, "a radius", "3d" },
    { "dilate", RESHAPE, OPERATION_DILATE, "a radius", "3d" },
    { "open", RESHAPE, OPERATION_OPEN, "a radius", "3d" },
    { "close", RESHAPE, OPERATION_CLOSE, "a radius", "3d" },
    { "and", COMBINE, COMBINE_AND, "another stack", "" },
    { "or", COMBINE, COMBINE_OR, "another stack", "" },
    { "sub", COMBINE, COMBINE_SUB, "another stack", "" },
    { "xor", COMBINE, COMBINE_XOR, "another stack", "" },
    { "threshold", THRESHOLD, 0, "a level", "" },
    { "hollow", HOLLOW, 0, "a wall thickness", "3d drain drain-at" },
    { "islands", CHECK, CHECK_ISLANDS, NULL, CHECK_OPTIONS "fix report" },
    { "loose", CHECK, CHECK_LOOSE, NULL, CHECK_OPTIONS "fix report" },
    { "cavities", CHECK, CHECK_CAVITIES, NULL, CHECK_OPTIONS "fix report" },
    { "cups", CHECK, CHECK_CUPS, NULL, CHECK_OPTIONS "fix report" },
    { "thin", CHECK, CHECK_THIN, "a size", CHECK_OPTIONS "3d" },
    { "gaps", CHECK, CHECK_GAPS, "a size", CHECK_OPTIONS "3d" },
    { "check", CHECK, CHECK_ALL, NULL, CHECK_OPTIONS "fix report 3d size" },
    { 0 },
};

struct request {
    const struct action *action;
    const char *argument;
    struct length amount;
    const char *input;
    struct hollow_request hollow;
    struct check_request check;
};

static void read_operands(struct cli *cli, struct request *request)
{
    if (cli->operand_count == 0)
        cli_misuse(cli, "name an operation, such as erode; see --help");
    const struct action *action = actions;
    while (action->name && strcmp(action->name, cli->operands[0]) != 0)
        action++;
    if (!action->name)
        cli_misuse(cli, "unknown operation '%s'; see --help", cli->operands[0]);
    int input_index = action->argument ? 2 : 1;
    if (cli->operand_count < input_index)
        cli_misuse(cli, "%s needs %s", action->name, action->argument);
    if (cli->operand_count > input_index + 1)
        cli_misuse(cli, "unexpected argument '%s'; see --help", cli->operands[input_index + 1]);
    cli_allow_only(cli, action->name, action->options);
    request->action = action;
    request->argument = cli_input(cli, 1);
    request->input = cli_input(cli, input_index);

    bool is_length = action->argument && action->family != COMBINE;
    if (is_length
        && (!length_parse(request->argument, &request->amount)
            || (request->amount.value < 0 && action->family != THRESHOLD)))
        cli_misuse(cli, "%s needs %s, and '%s' is not one", action->name, action->argument,
                   request->argument);
    if (action->family == COMBINE && strcmp(request->argument, "-") == 0
        && strcmp(request->input, "-") == 0)
        cli_misuse(cli, "only one of the two stacks can come from standard input");
    if (request->hollow.place_count > 0 && !request->hollow.drain_diameter.is_given)
        cli_misuse(cli, "--drain-at needs the diameter, --drain");
}

static bool run(struct request *request, const struct destination *destination, struct error *err)
{
    const struct action *action = request->action;
    if (action->family == CHECK) {
        request->check.check = (enum check)action->code;
        request->check.size = action->argument ? request->amount : request->check.size;
        return check_run(request->input, &request->check, destination, err);
    }
    request->hollow.wall = request->amount;
    struct stack_reader *reader = NULL;
    bool ok = stack_open(&reader, request->input, err);
    if (ok && action->family == RESHAPE)
        ok = reshape_stack(reader, (enum operation)action->code, request->amount,
                           request->check.is_3d, destination, err);
    else if (ok && action->family == COMBINE)
        ok = combine_stacks(reader, request->argument, (enum combination)action->code, destination,
                            err);
    else if (ok && action->family == THRESHOLD)
        ok = threshold_stack(reader, request->amount, destination, err);
    else if (ok)
        ok = hollow_stack(reader, &request->hollow, destination, err);
    if (ok)
        stack_warn_of_lost_textures(reader, destination->reporter);
    stack_reader_free(reader);
    return ok;
}

int main(int argc, char **argv)
{
    struct request request = { .check.min_voxels = 1 };
    struct check_request *check = &request.check;
    const struct cli_option options[] = {
        { .name = "3d", .flag = &check->is_3d, .help = "use a ball, not a disc in each layer" },
        { .name = "drain",
          .value_name = "D",
          .length = &request.hollow.drain_diameter,
          .help = "hollow: give each cavity a hole of diameter D below and one above" },
        { .name = "drain-at",
          .value_name = "X,Y",
          .parse = hollow_parse_place,
          .target = &request.hollow,
          .help = "hollow: instead, drill up from below at this place; may be repeated" },
        { .name = "size",
          .value_name = "L",
          .length = &check->size,
          .help = "check: also find features and gaps thinner than L" },
        { .name = "json", .flag = &check->is_json, .help = "report findings as JSON" },
        { .name = "marks",
          .value_name = "FILE",
          .text = &check->marks_path,
          .is_output = true,
          .help = "write a stack of what was found, for stackview --marks" },
        { .name = "min-voxels",
          .value_name = "N",
          .integer = &check->min_voxels,
          .min = 1,
          .max = 1e9,
          .help = "pass over findings of fewer voxels" },
        { .name = "strict", .flag = &check->is_strict, .help = "exit with 1 if anything is found" },
        { .name = "fix",
          .flag = &check->fixes,
          .help = "write the stack with islands and loose pieces removed, or cavities and cups "
                  "filled" },
        { .name = "report",
          .value_name = "FILE",
          .text = &check->report_path,
          .is_output = true,
          .help = "with --fix, write the report to FILE" },
        { 0 },
    };
    const struct cli_tool tool = {
        .name = "morph",
        .summary = "reshape, combine, hollow and check stacks",
        .usage = "erode|dilate|open|close R [--3d] [STACK]\n"
                 "and|or|sub|xor OTHER [STACK]\n"
                 "threshold V [STACK]\n"
                 "hollow WALL [--drain D] [STACK]\n"
                 "islands|loose|cavities|cups [--fix] [STACK]\n"
                 "thin|gaps SIZE [--3d] [STACK]\n"
                 "check [--size L] [--fix] [STACK]",
        .details =
            "erode keeps what is further than R from the void, and dilate adds what is within "
            "R of the solid. threshold is solid where the value is above V. The last three "
            "forms report what would spoil a print.",
        .options = options,
        .output_help = "write the stack or the report to FILE",
        .most_operands = 3,
    };
    struct cli cli;
    cli_parse(&cli, &tool, argc, argv);
    read_operands(&cli, &request);

    struct error err;
    bool ok = run(&request, &cli.destination, &err);
    return cli_finish(&cli, ok, &err);
}
