/* emit-mask: write a stack as a job for a mask printer, or a sinogram as a projector's frames. */
#include <string.h>

#include "base/number.h"
#include "cli/cli.h"
#include "frames/emit.h"
#include "mask/emit.h"

#define MASK_OPTIONS                                                                               \
    "format keep-position exposure bottom-exposure bottom-layers transition-layers lift-distance " \
    "lift-speed retract-speed elephant-foot"
#define PROJECTOR_OPTIONS "format canvas intensity gamma curve "
#define AXIS_OPTIONS "axis-offset axis-tilt "
#define TURN_OPTIONS "direction rpm "
#define MATRIX_OPTIONS "squares square intensities times table "

/* The mask printers' formats, and then one more. */
static const char *const format_names[] = { "png", "sl1", "goo", "y4m", NULL };
enum {
    FORMAT_Y4M = MASK_GOO + 1
};

static const struct cli_tool description = {
    .name = "emit-mask",
    .summary = "write a job for a mask printer, or the frames for an axial one",
    .usage = "--machine M [options] [STACK] -o OUT\n--machine M --pattern NAME [options] -o OUT",
    .details = "A mask printer takes a stack with its panel's pixels: slice it with the same "
               "--machine. An axial printer takes a sinogram from calopt. A part that does not fit "
               "is refused, never cropped.",
    .output_help = "write the job to FILE, which for png is a folder",
    .machine_help = "the printer's profile: a file or a shipped name",
    .needs_machine = true,
    .most_operands = 1,
};

struct request {
    int format; /* an index into format_names, or -1 */
    bool keeps_position;
    struct frames_job frames;
};

/* The profile's request points at this text. */
struct canvas_flag {
    struct profile_request *machine;
    struct number_text sides[2];
};

static bool parse_size(const char *text, int most, int size[2], struct error *err)
{
    double sides[2];
    const char *end = number_scan(text, &sides[0]);
    if (!end || (*end != 'x' && *end != 'X' && *end != ',') || !number_parse(end + 1, &sides[1]))
        return FAIL(err, "'%s' does not have the form COLUMNSxROWS", text);
    for (int i = 0; i < 2; i++) {
        if (sides[i] < 2 || sides[i] > most || sides[i] != floor(sides[i]))
            return FAIL(err, "%g is not a whole number from 2 to %d", sides[i], most);
        size[i] = (int)sides[i];
    }
    return true;
}

static bool parse_canvas(const char *text, void *target, struct error *err)
{
    static const char *const settings[] = { "projector.pixels_x", "projector.pixels_y" };
    struct canvas_flag *canvas = target;
    int size[2];
    bool ok = parse_size(text, CANVAS_LONGEST_SIDE, size, err);
    for (int i = 0; ok && i < 2; i++) {
        canvas->sides[i] = number_format(size[i]);
        ok = profile_request_override(canvas->machine, "canvas", settings[i], canvas->sides[i].text,
                                      err);
    }
    return ok;
}

static bool parse_squares(const char *text, void *squares, struct error *err)
{
    return parse_size(text, MATRIX_MOST_STEPS, squares, err);
}

static bool parse_range(const char *text, void *target, struct error *err)
{
    double *range = target;
    return (number_parse_list(text, range, 2) && range[0] > 0 && range[1] > range[0])
           || FAIL(err, "'%s' is not two rising numbers above zero, such as 2,16", text);
}

static bool parse_height(const char *text, void *z, struct error *err)
{
    return length_parse(text, z) || FAIL(err, "'%s' is not a length, such as 5 or -0.2mm", text);
}

static bool emit_layers(struct cli *cli, const struct machine *machine,
                        const struct request *request, struct error *err)
{
    if (request->format == FORMAT_Y4M)
        return FAIL_MISUSE(err, "--format y4m is for an axial printer; give png, sl1 or goo");
    const struct mask_job job = { machine, request->format, request->keeps_position };
    return mask_emit(cli_input(cli, 0), &job, &cli->destination, err);
}

static bool emit_frames(struct cli *cli, const struct machine *machine,
                        const struct request *request, struct error *err)
{
    struct frames_job job = request->frames;
    if (request->format == MASK_SL1 || request->format == MASK_GOO)
        return FAIL_MISUSE(err, "--format %s is for a mask printer; give png or y4m",
                           format_names[request->format]);
    if (job.pattern >= 0 && cli->operand_count > 0)
        return FAIL_MISUSE(err, "--pattern takes no stack; leave out %s", cli->operands[0]);
    if (job.pattern == PATTERN_MATRIX && !job.matrix.table_path) {
        job.matrix.table_path = "-";
        if (strcmp(cli->destination.path, "-") == 0)
            return FAIL_MISUSE(err,
                               "the frames and the table need a place each; give -o or --table");
    }
    if (request->format >= 0)
        job.format = request->format == FORMAT_Y4M ? FRAMES_Y4M : FRAMES_PNG;
    return frames_emit(cli_input(cli, 0), machine, &job, &cli->destination, err);
}

static void refuse_foreign_options(struct cli *cli, enum process process,
                                   const struct frames_job *job)
{
    if (process == PROCESS_MASK)
        cli_allow_only(cli, "a mask printer; leave it out, or give an axial --machine",
                       MASK_OPTIONS);
    if (process != PROCESS_AXIAL)
        return;
    cli_allow_only(cli, "an axial printer; leave it out, or give a mask printer as --machine",
                   PROJECTOR_OPTIONS AXIS_OPTIONS TURN_OPTIONS MATRIX_OPTIONS "pattern flat");
    if (job->pattern == PATTERN_MATRIX)
        cli_allow_only(cli, "--pattern matrix", PROJECTOR_OPTIONS MATRIX_OPTIONS "pattern");
    else if (job->pattern >= 0)
        cli_allow_only(cli, "this pattern", PROJECTOR_OPTIONS AXIS_OPTIONS "pattern");
    else if (job->flat_z.is_given)
        cli_allow_only(cli, "--flat", PROJECTOR_OPTIONS TURN_OPTIONS "flat");
    else
        cli_allow_only(cli, "a sinogram; it needs --pattern matrix",
                       PROJECTOR_OPTIONS AXIS_OPTIONS TURN_OPTIONS);
}

static int run(struct cli *cli, const struct request *request)
{
    struct machine machine = { 0 };
    struct error err;
    bool ok = machine_load(&machine, &cli->machine, &err);

    /* A flag for the other process fails the load, as a key that this one lacks. */
    if (ok || err.is_misuse)
        refuse_foreign_options(cli, machine.process, &request->frames);
    if (ok && machine.process == PROCESS_AXIAL)
        ok = emit_frames(cli, &machine, request, &err);
    else if (ok)
        ok = emit_layers(cli, &machine, request, &err);
    machine_free(&machine);
    return cli_finish(cli, ok, &err);
}

static struct cli_option setting(const char *name, const char *value_name, const char *key,
                                 const char *help)
{
    return (
        struct cli_option){ .name = name, .value_name = value_name, .setting = key, .help = help };
}

int main(int argc, char **argv)
{
    struct cli cli;
    struct request request = {
        .format = -1,
        .frames = { .format = -1, .pattern = -1, .matrix = { .squares = { 8, 6 } } },
    };
    struct canvas_flag canvas = { .machine = &cli.machine };
    struct matrix_request *matrix = &request.frames.matrix;
    const struct cli_option options[] = {
        { .name = "format",
          .choice = &request.format,
          .choices = format_names,
          .help = "the kind of job (default: by the output's name, or else the profile's)" },
        { .name = "keep-position",
          .flag = &request.keeps_position,
          .help = "keep the model's x and y, from the panel's front left corner, instead of "
                  "centring it" },
        setting("exposure", "SECONDS", "resin.exposure", "the exposure of a layer"),
        setting("bottom-exposure", "SECONDS", "resin.bottom_exposure",
                "the exposure of the bottom layers"),
        setting("bottom-layers", "N", "resin.bottom_layers",
                "how many layers have the bottom settings"),
        setting("transition-layers", "N", "resin.transition_layers",
                "how many layers after those fade to the usual exposure"),
        setting("lift-distance", "MM", "motion.lift_distance",
                "how far the plate lifts after a layer"),
        setting("lift-speed", "MM/MIN", "motion.lift_speed", "how fast it lifts"),
        setting("retract-speed", "MM/MIN", "motion.retract_speed", "how fast it returns"),
        setting("elephant-foot", "MM", "resin.elephant_foot",
                "shrink the first layer by this much and the next ones by less, but for thin "
                "features"),
        { .name = "canvas",
          .value_name = "WxH",
          .parse = parse_canvas,
          .target = &canvas,
          .help = "an axial printer's frame size in pixels (default: the profile's)" },
        setting("axis-offset", "MM", "projector.axis_offset",
                "how far the vial's axis is to the right of the canvas's middle"),
        setting("axis-tilt", "DEGREES", "projector.axis_tilt",
                "how far its top leans to the right"),
        setting("direction", "clockwise|counterclockwise", "vial.direction",
                "how the vial turns, seen from above"),
        setting("rpm", "RPM", "vial.rpm", "how fast it turns"),
        setting("intensity", "MW/CM2", "projector.intensity", "the light of the brightest grey"),
        setting("gamma", "G", "projector.gamma", "light rises as this power of the grey"),
        setting("curve", "0,A,B,...", "projector.curve",
                "or as these readings at evenly spaced greys"),
        { .name = "flat",
          .value_name = "Z",
          .parse = parse_height,
          .target = &request.frames.flat_z,
          .help = "show the sinogram's slice at this height on a flat test rig" },
        { .name = "pattern",
          .choice = &request.frames.pattern,
          .choices = pattern_names,
          .help = "read no stack, and write a pattern to set up an axial printer" },
        { .name = "squares",
          .value_name = "COLUMNSxROWS",
          .parse = parse_squares,
          .target = matrix->squares,
          .help = "how many intensities and times the matrix has (default: 8x6)" },
        { .name = "square",
          .value_name = "MM",
          .length = &matrix->side,
          .help = "the side of its squares (default: 2, or what fits)" },
        { .name = "intensities",
          .value_name = "LOW,HIGH",
          .parse = parse_range,
          .target = matrix->intensities,
          .help = "its range in mW/cm2 (default: even steps up to the brightest)" },
        { .name = "times",
          .value_name = "LOW,HIGH",
          .parse = parse_range,
          .target = matrix->times,
          .help = "its range in seconds (default: even steps up to four curing doses)" },
        { .name = "table",
          .value_name = "FILE",
          .text = &matrix->table_path,
          .is_output = true,
          .help = "write its table to FILE, and not to standard output" },
        { 0 },
    };
    struct cli_tool tool = description;
    tool.options = options;
    cli_parse(&cli, &tool, argc, argv);
    return run(&cli, &request);
}
