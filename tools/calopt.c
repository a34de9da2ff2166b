/* calopt: optimise the projections that print a part in a turning vial. */
#include "base/budget.h"
#include "cal/optimise.h"
#include "cli/paths.h"
#include "radon/transform.h"

#define ANY_METHOD                                                                                 \
    "angles span vial method iterations peak attenuation index bath-index blur motion gamma "      \
    "insert report dose histogram memory"

static const struct cli_tool description = {
    .name = "calopt",
    .summary = "optimise the projections that print a part in a turning vial",
    .usage = "[--machine M] [--angles N] [options] [STACK]",
    .details = "Writes a sinogram for emit-mask, and its scores on standard error. The optics "
               "are the machine's, or ideal without one, and a flag overrides them.",
    .output_help = "write the sinogram to FILE instead of standard output",
    .machine_help = "the printer's profile: a file or a shipped name",
    .most_operands = 1,
};

static const char *const motions[] = { "steady", "stepped", NULL };

static bool parse_size(const char *text, void *bytes, struct error *err)
{
    return budget_parse(text, bytes, err);
}

static void check_request(struct cli *cli, const struct cal_request *request)
{
    static const char *const allowed[] = {
        [METHOD_BAND] = ANY_METHOD " gap",
        [METHOD_KELLY] = ANY_METHOD " threshold softness start step cutoff",
        [METHOD_OSMO] = ANY_METHOD,
    };
    cli_allow_only(cli, cal_method_names[request->method], allowed[request->method]);
    if (request->span != 180 && request->span != 360)
        cli_misuse(cli, "--span: a print takes 180 or 360 degrees");
    cli_keep_apart(cli, request->insert_path);
}

static int run(struct cli *cli, struct cal_request *request)
{
    check_request(cli, request);
    request->machine = &cli->machine;

    struct error err;
    bool ok = cal_optimise(cli_input(cli, 0), request, &cli->destination, &err);
    return cli_finish(cli, ok, &err);
}

static struct cli_option number(const char *name, const char *value_name, double *target,
                                double min, double max, const char *help)
{
    struct cli_option option = {
        .name = name, .value_name = value_name, .min = min, .max = max, .help = help
    };
    option.number = target;
    return option;
}

int main(int argc, char **argv)
{
    struct cal_request request = cal_defaults();
    const struct cli_option options[] = {
        { .name = "angles",
          .value_name = "N",
          .integer = &request.angles,
          .min = 1,
          .max = RADON_MOST_ANGLES,
          .help = "the number of projections" },
        { .name = "span",
          .value_name = "DEGREES",
          .number = &request.span,
          .help = "spread them over 360 or 180" },
        { .name = "vial",
          .value_name = "D",
          .length = &request.vial,
          .help = "the vial's inner diameter (default: the machine's, or the page's diagonal)" },
        { .name = "method",
          .choice = &request.method,
          .choices = cal_method_names,
          .help = "the optimiser" },
        { .name = "iterations",
          .value_name = "N",
          .integer = &request.iterations,
          .max = 100000,
          .help = "the most for a slice; one that is done stops early" },
        number("peak", "F", &request.peak, 1, 1000,
               "cap pixels at F times the even light for a dose of 1; lower prints faster "
               "(default: 5, or 50 for kelly)"),
        number("gap", "F", &request.gap, 0.001, 1,
               "band: the gap to seek between the doses of void and part"),
        { .name = "threshold",
          .choice = &request.response,
          .choices = kelly_response_names,
          .help = "kelly: how the dose develops" },
        number("softness", "F", &request.softness, 0.0001, 1,
               "kelly: half the double threshold's width, or the sigmoid's, as a share of the "
               "curing dose"),
        { .name = "start",
          .choice = &request.start,
          .choices = kelly_start_names,
          .help = "kelly: how the first projections are made positive" },
        number("step", "F", &request.step, 0.0001, 10,
               "kelly: the share of the error that an iteration corrects"),
        number("cutoff", "K0", &request.cutoff, 0, 10,
               "kelly: the filter's window, as a share of the Nyquist frequency"),
        number("attenuation", "MU", &request.attenuation, 0, 100,
               "the resin's attenuation, per mm"),
        number("index", "N", &request.resin_index, 1, 3, "the resin's refractive index"),
        number("bath-index", "N", &request.bath_index, 1, 3,
               "that of the bath around the vial; 1 for none"),
        { .name = "blur",
          .value_name = "L",
          .length = &request.blur,
          .allows_zero = true,
          .help = "the standard deviation of the projector's blur" },
        { .name = "motion",
          .choice = &request.motion,
          .choices = motions,
          .help = "whether the vial turns while a frame is held, or between frames" },
        number("gamma", "G", &request.gamma, 0.2, 5,
               "round to the greys of a projector with this gamma"),
        { .name = "insert",
          .value_name = "STACK",
          .text = &request.insert_path,
          .help = "print around the opaque solid in STACK" },
        { .name = "report",
          .value_name = "FILE",
          .text = &request.report_path,
          .is_output = true,
          .help = "write the scores, and those of each slice, as JSON" },
        { .name = "dose",
          .value_name = "FILE",
          .text = &request.dose_path,
          .is_output = true,
          .help = "write the dose as a field" },
        { .name = "histogram",
          .value_name = "FILE",
          .text = &request.histogram_path,
          .is_output = true,
          .help = "draw the doses of part and void as a PNG" },
        { .name = "memory",
          .value_name = "SIZE",
          .parse = parse_size,
          .target = &request.memory,
          .help = "use fewer threads to stay within SIZE, such as 1G (default: half of what the "
                  "system allows)" },
        { 0 },
    };
    struct cli_tool tool = description;
    tool.options = options;
    struct cli cli;
    cli_parse(&cli, &tool, argc, argv);
    return run(&cli, &request);
}
