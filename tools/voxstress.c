/* voxstress: the stress in a loaded part, straight on its voxels. */
#include <string.h>

#include "base/number.h"
#include "cli/cli.h"
#include "stress/stress.h"

struct gravity_option {
    double *vector;
    bool is_given;
};

static bool parse_gravity(const char *text, void *target, struct error *err)
{
    struct gravity_option *gravity = target;
    gravity->is_given = true;
    return number_parse_list(text, gravity->vector, 3) || FAIL(err, "'%s' is not GX,GY,GZ", text);
}

static void check_request(struct cli *cli, const struct stress_request *request, bool has_gravity)
{
    bool is_held = false;
    bool is_loaded = !isnan(request->density);
    for (int i = 0; i < request->condition_count; i++) {
        is_held |= !request->conditions[i].is_load;
        is_loaded |= strcmp(request->conditions[i].option, "fix") != 0;
    }
    if (has_gravity && isnan(request->density))
        cli_misuse(cli, "--gravity needs the material's --density");
    if (!is_held)
        cli_misuse(cli, "the part is not held; give --fix, as in --fix zmin");
    if (!is_loaded)
        cli_misuse(cli, "nothing loads the part; give --load, --move or --density");
}

int main(int argc, char **argv)
{
    struct stress_request request = stress_defaults();
    struct gravity_option gravity = { .vector = request.gravity };
    const struct cli_option options[] = {
        { .name = "young",
          .value_name = "MPA",
          .number = &request.young,
          .min = 1e-6,
          .max = 1e7,
          .is_required = true,
          .help = "Young's modulus" },
        { .name = "poisson",
          .value_name = "NU",
          .number = &request.poisson,
          .min = -0.9,
          .max = 0.495,
          .help = "Poisson's ratio" },
        { .name = "fix",
          .value_name = "WHERE[:AXES]",
          .parse = stress_parse_fix,
          .target = &request,
          .help = "hold WHERE still, or only along some of x, y and z, as rollers do" },
        { .name = "move",
          .value_name = "WHERE:UX,UY,UZ",
          .parse = stress_parse_move,
          .target = &request,
          .help = "hold WHERE moved by this much; an empty place leaves that axis free" },
        { .name = "load",
          .value_name = "WHERE:FX,FY,FZ",
          .parse = stress_parse_load,
          .target = &request,
          .help = "spread this force, in newtons, evenly over WHERE" },
        { .name = "density",
          .value_name = "G/CM3",
          .number = &request.density,
          .min = 1e-6,
          .max = 100,
          .help = "add the part's own weight" },
        { .name = "gravity",
          .value_name = "GX,GY,GZ",
          .parse = parse_gravity,
          .target = &gravity,
          .help = "the acceleration for that, in m/s^2 (default: 0,0,-9.81)" },
        { .name = "field",
          .choice = &request.field,
          .choices = stress_field_names,
          .help = "von Mises stress in MPa, or the displacement along an axis or in all" },
        { .name = "coarsen",
          .value_name = "N",
          .integer = &request.coarsening,
          .min = 1,
          .max = 200,
          .help = "solve on bricks of N x N x N voxels, and interpolate" },
        { .name = "tolerance",
          .value_name = "F",
          .number = &request.tolerance,
          .min = 1e-12,
          .max = 0.1,
          .help = "stop when the residual has fallen to this share" },
        { .name = "iterations",
          .value_name = "N",
          .integer = &request.most_iterations,
          .min = 1,
          .max = 1e6,
          .help = "fail if that takes more than N" },
        { .name = "report",
          .value_name = "FILE",
          .text = &request.report_path,
          .is_output = true,
          .help = "write the peaks, the strain energy and the stiffness as JSON" },
        { 0 },
    };
    const struct cli_tool tool = {
        .name = "voxstress",
        .summary = "the stress in a loaded part, straight on its voxels",
        .usage = "--young MPA --fix WHERE --load WHERE:FX,FY,FZ [options] [STACK]",
        .details = "WHERE is a face of the part (xmin, xmax, ymin, ymax, zmin or zmax) or a box "
                   "X0,Y0,Z0,X1,Y1,Z1. Supports and loads may be repeated. The result is a field, "
                   "0 in the void.",
        .options = options,
        .output_help = "write the field to FILE instead of standard output",
        .most_operands = 1,
    };
    struct cli cli;
    cli_parse(&cli, &tool, argc, argv);
    check_request(&cli, &request, gravity.is_given);

    struct error err;
    bool ok = stress_solve(cli_input(&cli, 0), &request, &cli.destination, &err);
    return cli_finish(&cli, ok, &err);
}
