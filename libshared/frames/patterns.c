#include "frames/patterns.h"

#include <math.h>
#include <string.h>

#include "base/array.h"

enum {
    GRID_PITCH = 20, /* pixels */
    GRID_LINES_PER_DOT = 5,
    GREY_STEP = 17, /* which divides 255 */
    SECONDS_PER_GREY = 5
};

const char *const pattern_names[] = { "axis", "grid", "chiral", "white", "greys", "matrix", NULL };

struct drawing {
    enum pattern pattern;
    const struct axial_printer *printer;
    struct canvas canvas;
};

/* The share of a pixel that a band covers, from the distance between their middles. */
static double band(double distance, double width, double pixel)
{
    double share = (width / 2 - fabs(distance)) / pixel + 0.5;
    return CLAMP(share, 0, 1);
}

/* Lines are two pixels wide, so that their greys show a place between pixels. */
static double axis_share(const struct drawing *drawing, struct vial_point at)
{
    double pixel = drawing->canvas.pixel;
    double line = 2 * pixel;
    double radius = drawing->printer->optics.vial / 2;
    double cross = fmax(band(at.u, line, pixel), band(at.h, line, pixel));
    double edges = band(fabs(at.u) - radius, line, pixel);

    /* Ticks are a power of ten of mm apart, the least that leaves ten pixels between them. */
    double pitch = pow(10, ceil(log10(10 * pixel) - 1e-9));
    double tick = round(at.u / pitch);
    double length = fmod(tick, 5) == 0 ? 2 * pitch : pitch;
    double ticks = band(at.u - tick * pitch, line, pixel) * band(at.h, length, pixel);
    return fmax(fmax(cross, edges), ticks);
}

/* A letter F, whose stem is the axis. */
static double chiral_share(const struct drawing *drawing, struct vial_point at)
{
    const struct canvas *canvas = &drawing->canvas;
    double pixel = canvas->pixel;
    double room = fmin(drawing->printer->optics.vial, MIN(canvas->width, canvas->height) * pixel);
    double stroke = room / 10;
    double stem = band(at.u, stroke, pixel) * band(at.h, 7 * stroke, pixel);
    double top =
        band(at.u - 2 * stroke, 4 * stroke, pixel) * band(at.h - 3 * stroke, stroke, pixel);
    double middle = band(at.u - 1.5 * stroke, 3 * stroke, pixel) * band(at.h, stroke, pixel);
    return fmax(stem, fmax(top, middle));
}

/* On the projector's own pixels, since resampling would spoil it as a test of focus. */
static bool is_on_grid(const struct canvas *canvas, int column, int row)
{
    int across = column - canvas->width / 2;
    int down = row - canvas->height / 2;
    int dot_pitch = GRID_PITCH * GRID_LINES_PER_DOT;
    bool is_border =
        column == 0 || row == 0 || column == canvas->width - 1 || row == canvas->height - 1;
    bool is_dot = fabs(remainder(across, dot_pitch)) <= 2 && fabs(remainder(down, dot_pitch)) <= 2;
    return is_border || is_dot || across % GRID_PITCH == 0 || down % GRID_PITCH == 0;
}

static int grey_at(const struct drawing *drawing, int column, int row)
{
    if (drawing->pattern == PATTERN_GRID)
        return is_on_grid(&drawing->canvas, column, row) ? SOLID : 0;
    struct vial_point at = canvas_to_vial(&drawing->canvas, column, row);
    double share =
        drawing->pattern == PATTERN_AXIS ? axis_share(drawing, at) : chiral_share(drawing, at);
    return share > 0 ? curve_nearest_grey(drawing->printer->curve, share) : 0;
}

static bool draw_frame(const void *subject, int frame, uint8_t *pixels, struct bytes *scratch,
                       struct error *err)
{
    (void)scratch;
    (void)err;
    const struct drawing *drawing = subject;
    const struct canvas *canvas = &drawing->canvas;
    if (drawing->pattern == PATTERN_WHITE || drawing->pattern == PATTERN_GREYS) {
        memset(pixels, drawing->pattern == PATTERN_WHITE ? SOLID : frame * GREY_STEP,
               (size_t)canvas->width * canvas->height);
        return true;
    }
    for (int row = 0; row < canvas->height; row++) {
        for (int column = 0; column < canvas->width; column++)
            *pixels++ = (uint8_t)grey_at(drawing, column, row);
    }
    return true;
}

static void explain(const struct drawing *drawing, const struct reporter *reporter)
{
    const struct canvas *canvas = &drawing->canvas;
    double radius = drawing->printer->optics.vial / 2 / canvas->pixel;
    double room = fmin(canvas->origin.column, canvas->width - canvas->origin.column);
    if (drawing->pattern == PATTERN_AXIS && radius > room)
        report_warning(reporter, "an edge of the vial is off the canvas, so it has no line");
    if (drawing->pattern == PATTERN_GRID)
        report_note(reporter, "the lines are %d pixels apart, which should be %g mm at the vial",
                    GRID_PITCH, GRID_PITCH * canvas->pixel);
    if (drawing->pattern == PATTERN_CHIRAL)
        report_note(reporter, "looking along the light, the vial should show an upright F");
    if (drawing->pattern == PATTERN_GREYS)
        report_note(reporter, "the greys are 0, %d, %d and so on to 255, for %d s each", GREY_STEP,
                    2 * GREY_STEP, SECONDS_PER_GREY);
}

bool pattern_emit(enum pattern pattern, const struct axial_printer *printer,
                  struct film_writer *writer, const struct reporter *reporter, struct error *err)
{
    struct drawing drawing = { pattern, printer, canvas_of(printer) };
    const struct film film = {
        .kind = "pattern",
        .frames = pattern == PATTERN_GREYS ? SOLID / GREY_STEP + 1 : 1,
        .frame_rate = pattern == PATTERN_GREYS ? 1.0 / SECONDS_PER_GREY : 1,
        .window = canvas_whole(&drawing.canvas),
        .draw = draw_frame,
        .subject = &drawing,
    };
    if (!film_write(writer, &film, err))
        return false;
    explain(&drawing, reporter);
    return true;
}
