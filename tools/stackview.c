/* stackview: draw a stack as a PNG picture. */
#include <stdlib.h>

#include "cli/cli.h"
#include "view/camera.h"
#include "view/view.h"

static bool parse_size(const char *text, void *target, struct error *err)
{
    char *end;
    long width = strtol(text, &end, 10);
    long height = *end == 'x' || *end == ',' ? strtol(end + 1, &end, 10) : width;
    if (*end != '\0' || width < VIEW_SHORTEST_SIDE || width > VIEW_LONGEST_SIDE
        || height < VIEW_SHORTEST_SIDE || height > VIEW_LONGEST_SIDE)
        return FAIL(err, "give WIDTHxHEIGHT or one side, from %d to %d pixels", VIEW_SHORTEST_SIDE,
                    VIEW_LONGEST_SIDE);
    int *size = target;
    size[0] = (int)width;
    size[1] = (int)height;
    return true;
}

static bool parse_z(const char *text, void *target, struct error *err)
{
    return length_parse(text, target) || FAIL(err, "give a length, such as 1.5 or 200um");
}

static bool parse_point(const char *text, void *target, struct error *err)
{
    struct length *point = target;
    for (int axis = 0; axis < 3; axis++) {
        char separator = axis < 2 ? ',' : '\0';
        point[axis] = (struct length){ 0 };
        if (*text != separator)
            text = length_scan(text, &point[axis]);
        if (!text || *text++ != separator)
            return FAIL(err, "give three lengths with commas between them, such as 1,2.5,200um");
    }
    return true;
}

int main(int argc, char **argv)
{
    struct view_request request = { .size = { 1024, 768 }, .azimuth = NAN, .elevation = NAN };
    struct length z = { 0 };
    bool wants_sheet = false;
    bool wants_sections = false;
    bool wants_solid = false;
    const struct cli_option options[] = {
        { .name = "3d", .flag = &wants_solid, .help = "draw the solid, shaded" },
        { .name = "azimuth",
          .value_name = "DEGREES",
          .number = &request.azimuth,
          .min = -360,
          .max = 360,
          .help = "see the solid from this side: 0 is the front, 90 the right (default: 30)" },
        { .name = "elevation",
          .value_name = "DEGREES",
          .number = &request.elevation,
          .min = -90,
          .max = 90,
          .help = "see the solid from this high: 90 is above, -90 below (default: 25)" },
        { .name = "page",
          .value_name = "N",
          .integer = &request.page,
          .min = 1,
          .max = STACK_MOST_PAGES,
          .help = "draw page N, counted from 1" },
        { .name = "z",
          .value_name = "L",
          .parse = parse_z,
          .target = &z,
          .help = "draw the page at this height" },
        { .name = "sheet",
          .flag = &wants_sheet,
          .help = "draw a contact sheet of evenly spaced pages" },
        { .name = "tiles",
          .value_name = "N",
          .integer = &request.tiles,
          .min = 2,
          .max = VIEW_MOST_TILES,
          .help = "put N pages on the sheet (default: 12)" },
        { .name = "sections", .flag = &wants_sections, .help = "draw xy, xz and yz sections" },
        { .name = "at",
          .value_name = "X,Y,Z",
          .parse = parse_point,
          .target = request.at,
          .help = "cut the sections through this point; an empty place means the middle" },
        { .name = "marks",
          .value_name = "FILE",
          .text = &request.marks_path,
          .help = "draw this mask, such as the findings of morph check, over the stack" },
        { .name = "size",
          .value_name = "WxH",
          .parse = parse_size,
          .target = request.size,
          .help = "the picture's size in pixels, or one number for a square (default: 1024x768)" },
        { 0 },
    };
    const struct cli_tool tool = {
        .name = "stackview",
        .summary = "draw a stack as a PNG picture",
        .usage = "[--3d | --page N | --z L | --sheet | --sections] [options] [STACK]",
        .details = "Unless a view is chosen, a solid is drawn in 3D, a field as sections and a "
                   "sinogram as its middle page. An option of a view chooses that view.",
        .options = options,
        .output_help = "write the PNG to FILE instead of standard output",
        .most_operands = 1,
    };
    struct cli cli;
    cli_parse(&cli, &tool, argc, argv);
    bool wants_layer = request.page > 0 || z.is_given;
    wants_sheet |= request.tiles > 0;
    wants_sections |= request.at[0].is_given || request.at[1].is_given || request.at[2].is_given;
    wants_solid |= !isnan(request.azimuth) || !isnan(request.elevation);
    if ((request.page > 0) + z.is_given + wants_sheet + wants_sections + wants_solid > 1)
        cli_misuse(&cli, "give the options of only one view: --3d, --page, --z, --sheet or "
                         "--sections");

    if (wants_layer) {
        request.style = VIEW_LAYER;
        request.at[2] = z;
    } else if (wants_sheet) {
        request.style = VIEW_SHEET;
    } else if (wants_sections) {
        request.style = VIEW_SECTIONS;
    } else if (wants_solid) {
        request.style = VIEW_SOLID;
    }
    request.tiles = request.tiles > 0 ? request.tiles : 12;
    request.azimuth = isnan(request.azimuth) ? CAMERA_AZIMUTH : request.azimuth;
    request.elevation = isnan(request.elevation) ? CAMERA_ELEVATION : request.elevation;

    struct error err;
    bool ok = view_stack(cli_input(&cli, 0), &request, cli.destination.path, &cli.reporter, &err);
    return cli_finish(&cli, ok, &err);
}
