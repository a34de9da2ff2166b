/* stl2ldni: slice a mesh into a stack. */
#include "cli/cli.h"
#include "slice/job.h"
#include "slice/shade.h"

int main(int argc, char **argv)
{
    static const char *const units[] = { "mm", "um", "in", "m", "cm", "nm", "\u00b5m", NULL };
    static const double microns_per_unit[] = { 1e3, 1, 25400, 1e6, 1e4, 1e-3, 1 };
    static const char *const axes[] = { "x", "y", "z", NULL };
    int unit = -1;
    struct slice_job job = { .pose = pose_unchanged(), .style.rays_per_row = 1 };
    const struct cli_option options[] = {
        { .name = "pixel",
          .value_name = "DX[,DY]",
          .length_pair = job.pixel,
          .help = "the size of a pixel" },
        { .name = "layer",
          .value_name = "DZ",
          .length = &job.layer,
          .help = "the thickness of a layer" },
        { .name = "like",
          .value_name = "STACK",
          .text = &job.like_path,
          .help = "take the unit, pixel and layer of STACK, and line up with its voxels" },
        { .name = "unit",
          .value_name = "UNIT",
          .choice = &unit,
          .choices = units,
          .help = "what the mesh's numbers mean: mm, um, in, m, cm or nm (default: mm; a 3MF "
                  "states its own)" },
        { .name = "scale",
          .value_name = "F[,FY,FZ]",
          .parse = pose_parse_scale,
          .target = &job.pose,
          .help = "scale about the origin, along the mesh's own axes" },
        { .name = "up",
          .choice = &job.pose.up_axis,
          .choices = axes,
          .help = "turn the part so that this axis of the mesh points up" },
        { .name = "rotate",
          .value_name = "AXIS:DEGREES",
          .parse = pose_parse_turn,
          .target = &job.pose,
          .help = "then turn it counter-clockwise about x, y or z, as in z:45; may be repeated" },
        { .name = "mirror",
          .value_name = "AXIS",
          .parse = pose_parse_mirror,
          .target = &job.pose,
          .help = "reverse x, y or z, in its order among the turns" },
        { .name = "size",
          .value_name = "L",
          .length = &job.pose.longest_side,
          .help = "then scale it so that the longest side of its box is L" },
        { .name = "move",
          .value_name = "X,Y,Z",
          .parse = pose_parse_move,
          .target = &job.pose,
          .help = "last, shift it" },
        { .name = "aa",
          .value_name = "N",
          .integer = &job.style.rays_per_row,
          .min = 1,
          .max = SHADE_MOST_RAYS_PER_ROW,
          .help = "above 1, write 8-bit coverage: exact along x, from N rays in each row" },
        { .name = "ldni",
          .flag = &job.style.keeps_samples,
          .help = "write the depths and normals of rays along x, y and z, with the mask" },
        { .name = "margin",
          .value_name = "L",
          .length = &job.margin,
          .allows_zero = true,
          .help = "leave at least L of void around the part, in x and y" },
        { .name = "slab",
          .value_name = "K/N",
          .parse = slab_parse,
          .target = &job.style.slab,
          .help = "write only the K-th of N equal shares of the layers, from the bottom" },
        { .name = "overlap",
          .value_name = "L",
          .length = &job.style.slab.overlap,
          .allows_zero = true,
          .help = "with L more above and below, for work across layers" },
        { 0 },
    };
    const struct cli_tool tool = {
        .name = "stl2ldni",
        .summary = "slice a mesh into a stack",
        .usage = "[options] [MESH]",
        .details = "MESH is STL, OBJ, PLY or 3MF. A bare length is in microns if the mesh is, and "
                   "else in mm; the suffixes nm, um, mm and in always work.",
        .options = options,
        .output_help = "write the stack to FILE",
        .machine_help = "take the pixel and layer from a profile: a file or a shipped name",
        .most_operands = 1,
    };
    struct cli cli;
    cli_parse(&cli, &tool, argc, argv);
    if (job.style.keeps_samples && job.style.rays_per_row > 1)
        cli_misuse(&cli, "--aa and --ldni exclude each other");
    if (job.style.slab.overlap.is_given && job.style.slab.number == 0)
        cli_misuse(&cli, "--overlap is that of a slab; give --slab K/N");
    job.machine = &cli.machine;
    job.pose.microns_per_unit = unit < 0 ? 0 : microns_per_unit[unit];

    struct error err;
    bool ok = slice_job_run(cli_input(&cli, 0), &job, &cli.destination, &err);
    return cli_finish(&cli, ok, &err);
}
