/* galvocal: calibrate a laser's scanning mirrors. */
#include <string.h>

#include "cli/cli.h"
#include "galvo/actions.h"
#include "galvo/model.h"
#include "galvo/pattern.h"

static const struct action {
    const char *name;
    bool (*run)(const struct galvo_request *request, struct error *err); /* NULL for the pattern */
    bool needs_calibration;
    const char *default_table;
    const char *options; /* those that apply */
} actions[] = {
    { "pattern", NULL, false, NULL, "grid spacing canvas image" },
    { "fit", galvo_run_fit, false, "-", "model keep-wild picture" },
    { "drift", galvo_run_drift, true, "-", "keep-wild" },
    { "map", galvo_run_map, true, "-", "" },
    { "report", galvo_run_report, true, NULL, "json max-error picture" },
    { 0 },
};

static const struct action *find_action(struct cli *cli)
{
    if (cli->operand_count == 0)
        cli_misuse(cli, "name an action: pattern, fit, drift, map or report; see --help");
    const struct action *action = actions;
    while (action->name && strcmp(action->name, cli->operands[0]) != 0)
        action++;
    if (!action->name)
        cli_misuse(cli, "unknown action '%s'; see --help", cli->operands[0]);
    int most_operands = 1 + action->needs_calibration + (action->run != NULL);
    if (cli->operand_count > most_operands)
        cli_misuse(cli, "unexpected argument '%s'; see --help", cli->operands[most_operands]);
    cli_allow_only(cli, action->name, action->options);
    return action;
}

static void read_paths(struct cli *cli, const struct action *action, struct galvo_request *request)
{
    int table_index = 1 + action->needs_calibration;
    if (cli->operand_count < table_index)
        cli_misuse(cli, "%s needs a calibration, as galvocal fit makes it", action->name);
    if (cli->machine.name)
        cli_misuse(cli, "--machine does not apply to %s", action->name);
    request->calibration_path = action->needs_calibration ? cli->operands[1] : NULL;
    request->table_path =
        cli->operand_count > table_index ? cli->operands[table_index] : action->default_table;
    request->output_path = cli->destination.path;
    request->reporter = &cli->reporter;
    if (request->calibration_path && request->table_path
        && strcmp(request->calibration_path, "-") == 0 && strcmp(request->table_path, "-") == 0)
        cli_misuse(cli, "the calibration and the table cannot both come from standard input");
    if (!request->table_path && !isnan(request->max_error))
        cli_misuse(cli, "--max-error needs a table of check points");
}

static void read_pattern(struct cli *cli, struct pattern_request *pattern)
{
    if ((cli->machine.name != NULL) == (pattern->canvas[0] > 0))
        cli_misuse(cli, "pattern needs either --machine or --canvas");
    pattern->machine = cli->machine.name ? &cli->machine : NULL;
}

int main(int argc, char **argv)
{
    struct galvo_request request = { .model = GALVO_BILINEAR, .max_error = NAN };
    struct pattern_request pattern = { .counts = { 6, 5 }, .spacing = NAN };
    const struct cli_option options[] = {
        { .name = "grid",
          .value_name = "COLSxROWS",
          .parse = pattern_parse_size,
          .target = pattern.counts,
          .help = "pattern: the number of points along x and y (default: 6x5)" },
        { .name = "spacing",
          .value_name = "S",
          .number = &pattern.spacing,
          .min = 1e-3,
          .max = 1e5,
          .help =
              "pattern: their distance, in the unit of x and y (default: nearly all that fits)" },
        { .name = "canvas",
          .value_name = "WxH",
          .parse = pattern_parse_size,
          .target = pattern.canvas,
          .help = "pattern: a projector's pixels, in place of a machine" },
        { .name = "image",
          .value_name = "FILE.png",
          .text = &pattern.image_path,
          .is_output = true,
          .help = "pattern: write the crosses for the projector to show" },
        { .name = "model",
          .value_name = "NAME",
          .choice = &request.model,
          .choices = galvo_model_names,
          .help = "fit: how to interpolate" },
        { .name = "keep-wild",
          .flag = &request.keeps_wild,
          .help = "fit, drift: use a point that looks wild, with a warning" },
        { .name = "picture",
          .value_name = "FILE.png",
          .text = &request.picture_path,
          .is_output = true,
          .help = "fit, report: draw the distortion and the residuals" },
        { .name = "json", .flag = &request.wants_json, .help = "report: write it as JSON" },
        { .name = "max-error",
          .value_name = "E",
          .number = &request.max_error,
          .max = 1e9,
          .help =
              "report: fail if a check point is missed by more than E, in the unit of x and y" },
        { 0 },
    };
    const struct cli_tool tool = {
        .name = "galvocal",
        .summary = "calibrate a laser's scanning mirrors",
        .usage = "pattern (-m MACHINE | --canvas WxH) [--image FILE.png] [-o GRID.csv]\n"
                 "fit GRID.csv [--model bilinear|cubic] -o CAL\n"
                 "drift CAL CORNERS.csv -o CAL2\n"
                 "map CAL POINTS.csv\n"
                 "report CAL [CHECKS.csv] [--picture FILE.png]",
        .details = "Tables have the columns x, y, alpha and beta: a place, and the mirror angles "
                   "that put the beam there, in any units. map needs only x and y, and drift "
                   "four rows or more.",
        .options = options,
        .output_help = "write to FILE instead of standard output",
        .machine_help = "pattern: the laser or hybrid printer to be calibrated",
        .most_operands = 3,
    };
    struct cli cli;
    cli_parse(&cli, &tool, argc, argv);
    const struct action *action = find_action(&cli);
    if (action->run)
        read_paths(&cli, action, &request);
    else
        read_pattern(&cli, &pattern);

    struct error err;
    bool ok = action->run ? action->run(&request, &err)
                          : pattern_write(&pattern, cli.destination.path, &err);
    return cli_finish(&cli, ok, &err);
}
