/* tpms: fill a part with a triply periodic minimal surface. */
#include "cli/paths.h"
#include "infill/infill.h"
#include "octree/request.h"

int main(int argc, char **argv)
{
    struct infill_request request = { .from_level = -1 };
    const struct cli_option options[] = {
        { .name = "type",
          .value_name = "P|D|G|IWP",
          .parse = infill_parse_types,
          .target = &request,
          .is_required = true,
          .help = "the surface; two, as in P,G, blend along the grade" },
        { .name = "cell",
          .value_name = "L[,L2]",
          .parse = infill_parse_cells,
          .target = &request,
          .is_required = true,
          .help = "its period, or those at the two ends of the grade" },
        { .name = "density",
          .value_name = "F[,F2]",
          .parse = infill_parse_densities,
          .target = &request,
          .is_required = true,
          .help = "the lattice's solid share, without the skin, or those at the two ends of the "
                  "grade" },
        { .name = "sheet",
          .flag = &request.is_sheet,
          .help = "thicken the surface, instead of filling one side of it" },
        { .name = "relax",
          .flag = &request.relaxes,
          .help = "let the surface flow to constant mean curvature" },
        { .name = "skin",
          .value_name = "T",
          .length = &request.skin,
          .allows_zero = true,
          .help = "leave a closed skin this thick (default: none)" },
        { .name = "from-level",
          .value_name = "K",
          .integer = &request.from_level,
          .min = 0,
          .max = OCTREE_MOST_LEVELS - 1,
          .help = "read an octree, fill its levels from K up, and leave the finer ones solid" },
        { .name = "grade",
          .value_name = "FIELD|x|y|z|levels",
          .text = &request.grade,
          .help = "what two densities, cells or types follow; a field may be on any grid" },
        { .name = "range",
          .value_name = "A,B",
          .parse = infill_parse_range,
          .target = &request,
          .help = "its values at the two ends (default: the least and the most)" },
        { .name = "min-wall",
          .value_name = "T",
          .length = &request.least_wall,
          .allows_zero = true,
          .help = "warn of walls thinner than this (default: two voxels)" },
        { .name = "keep-loose",
          .flag = &request.keeps_loose,
          .help = "keep the fragments that nothing holds" },
        { .name = "report",
          .value_name = "FILE",
          .text = &request.report_path,
          .is_output = true,
          .help = "write the density, the volumes and the thinnest wall as JSON" },
        { 0 },
    };
    const struct cli_tool tool = {
        .name = "tpms",
        .summary = "fill a part with a triply periodic minimal surface",
        .usage = "--type P|D|G|IWP --cell L --density F [options] [STACK]",
        .details = "The inside of the part becomes a lattice of exactly that density, as a mask on "
                   "the same grid. Loose fragments are dropped.",
        .options = options,
        .output_help = "write the filled part to FILE",
        .most_operands = 1,
    };
    struct cli cli;
    cli_parse(&cli, &tool, argc, argv);
    cli_keep_apart(&cli, infill_field_path(&request));

    struct error err;
    bool ok = infill_stack(cli_input(&cli, 0), &request, &cli.destination, &err);
    return cli_finish(&cli, ok, &err);
}
