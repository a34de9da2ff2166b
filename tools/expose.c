/* expose: print a machine file virtually. */
#include <string.h>

#include "cli/cli.h"
#include "expose/expose.h"
#include "machine/tool.h"

static bool is_piped(const char *path)
{
    return path && strcmp(path, "-") == 0;
}

int main(int argc, char **argv)
{
    static const char *const kinetics_names[] = { "linear", "sqrt", NULL };
    struct expose_request request = { .shape = -1, .axial.angle0 = NAN };
    const struct cli_option options[] = {
        { .name = "like",
          .value_name = "STACK",
          .text = &request.like_path,
          .help = "undo the emitter's placement of STACK, and sample on its voxels" },
        { .name = "keep-position",
          .flag = &request.keeps_position,
          .help = "the job was emitted with --keep-position, so its x and y are the model's" },
        { .name = "pixel",
          .value_name = "DX[,DY]",
          .length_pair = request.pixel,
          .help = "without --like, the size of a pixel (default: the machine's)" },
        { .name = "layer",
          .value_name = "DZ",
          .length = &request.layer,
          .help =
              "without --like, the thickness of a layer (default: the job's or the machine's)" },
        { .name = "profile",
          .choice = &request.shape,
          .choices = tool_shape_names,
          .help = "the shape of every two-photon voxel (default: each tool's own)" },
        { .name = "grey",
          .flag = &request.keeps_grey,
          .help = "keep a mask job's greys, instead of curing from half grey up" },
        { .name = "calibration",
          .value_name = "CAL",
          .text = &request.calibration_path,
          .help = "laser: the true scanner, from galvocal (default: an ideal one)" },
        { .name = "tool",
          .value_name = "NAME",
          .text = &request.tool_name,
          .help = "laser: the beam of a job that names none (default: the profile's only one)" },
        { .name = "dose",
          .flag = &request.axial.wants_dose,
          .help = "axial: write the dose in mJ/cm2, or with sqrt kinetics the degree of cure" },
        { .name = "turns",
          .value_name = "N",
          .integer = &request.axial.turns,
          .min = 1,
          .max = AXIAL_MOST_TURNS,
          .help = "axial: how often the frames are played (default: as the job says)" },
        { .name = "angle0",
          .value_name = "DEGREES",
          .number = &request.axial.angle0,
          .min = -360,
          .max = 360,
          .help = "axial: the angle of the first frame (default: as the job says, or 0)" },
        { .name = "direction",
          .value_name = "clockwise|counterclockwise",
          .setting = "vial.direction",
          .help = "axial: how the vial turns, seen from above" },
        { .name = "kinetics",
          .choice = &request.axial.kinetics,
          .choices = kinetics_names,
          .help = "axial: whether the resin cures as the intensity or as its square root" },
        { .name = "oxygen",
          .flag = &request.axial.has_oxygen,
          .help = "axial: nothing reacts until it has had the resin's oxygen_dose" },
        { .name = "insert",
          .value_name = "STACK",
          .text = &request.axial.insert_path,
          .help = "axial: a mask of opaque things in the vial, in the model's coordinates" },
        { 0 },
    };
    const struct cli_tool tool = {
        .name = "expose",
        .summary = "write the solid that a printer's job would cure",
        .usage = "JOB --machine M [--like STACK] [options]",
        .details = "JOB is GWL, SL1, SL1S, GOO, Y4M, LaserShark, ILDA, CLI, G-code or an "
                   "emitter's folder, told by its content. "
                   "With --like, the result can go to stackcmp. Nothing is aligned by "
                   "fitting, and what cures outside STACK enlarges the result.",
        .options = options,
        .output_help = "write the stack to FILE instead of standard output",
        .machine_help = "the printer's profile: a file or a shipped name",
        .needs_machine = true,
        .most_operands = 1,
    };
    struct cli cli;
    cli_parse(&cli, &tool, argc, argv);
    if (request.like_path && (request.pixel[0].is_given || request.layer.is_given))
        cli_misuse(&cli, "--like gives the pixel and the layer; leave out --pixel and --layer");
    request.job_path = cli_input(&cli, 0);
    request.machine = &cli.machine;
    if (is_piped(request.calibration_path)
        && (is_piped(request.job_path) || is_piped(request.like_path)))
        cli_misuse(&cli, "%s and --calibration cannot both be standard input",
                   is_piped(request.job_path) ? "the job" : "--like");
    if (is_piped(request.job_path) + is_piped(request.like_path)
            + is_piped(request.axial.insert_path)
        > 1)
        cli_misuse(&cli, "%s cannot both be standard input",
                   !is_piped(request.job_path)   ? "--like and --insert"
                   : is_piped(request.like_path) ? "the job and --like"
                                                 : "the job and --insert");

    struct error err;
    bool ok = expose_job(&request, &cli.destination, &err);
    return cli_finish(&cli, ok, &err);
}
