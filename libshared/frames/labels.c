#include "frames/labels.h"

#include <math.h>

#include "base/number.h"
#include "mask/print.h"

enum {
    LONGEST_HEADER = 96 /* that ffmpeg 5 reads, with the line's end */
};

struct fraction {
    double numerator;
    double denominator;
};

/* By continued fractions: the simplest one that is the value, or the last that fits in 31 bits. */
static struct fraction fraction_of(double value)
{
    struct fraction before = { 1, 0 };
    struct fraction best = { floor(value), 1 };
    double rest = value - floor(value);
    while (fabs(best.numerator / best.denominator - value) > 1e-14 * value && rest > 0) {
        double term = floor(1 / rest);
        struct fraction next = { term * best.numerator + before.numerator,
                                 term * best.denominator + before.denominator };
        if (next.numerator > INT32_MAX || next.denominator > INT32_MAX)
            break;
        rest = 1 / rest - term;
        before = best;
        best = next;
    }
    return best;
}

/* Within one turn, to a millionth of a degree, and never -0. */
static double short_angle(double degrees)
{
    return round(fmod(degrees, 360) * 1e6) / 1e6 + 0.0;
}

bool label_video(const struct machine *machine, const struct film *film, struct bytes *out,
                 struct error *err)
{
    const int *pixels = machine->axial.pixels;
    struct fraction rate = fraction_of(film->frame_rate);
    bytes_printf(out, "YUV4MPEG2 W%d H%d F%.0f:%.0f Ip A1:1 Cmono XCOLORRANGE=FULL", pixels[0],
                 pixels[1], rate.numerator, rate.denominator);
    if (film->kind)
        bytes_printf(out, " XKIND=%s\n", film->kind);
    else
        bytes_printf(out, " XTURNS=%d XANGLE0=%.7g\n", film->turns, short_angle(film->angle0));
    return out->size <= LONGEST_HEADER
           || FAIL(err, "its header would be too long for ffmpeg; give the rpm with fewer digits, "
                        "or use --format png");
}

void label_folder(const struct machine *machine, const struct film *film, struct bytes *out)
{
    const struct axial_printer *printer = &machine->axial;
    bytes_append_text(out, "[job]\n");
    ini_text(out, "process", "axial");
    if (film->kind)
        ini_text(out, "kind", film->kind);
    ini_text(out, "machine", machine->name);
    ini_text(out, "resin", printer->resin_name);
    ini_number(out, "frames", film->frames);
    /* With all its digits, or the frames would drift from the vial over many turns. */
    ini_text(out, "frame_rate", number_format(number_tidy(film->frame_rate)).text);
    if (film->turns > 0) {
        ini_number(out, "turns", film->turns);
        ini_number(out, "seconds", (double)film->turns * film->frames / film->frame_rate);
    }
    if (film->kind)
        return;
    ini_number(out, "angle0", short_angle(film->angle0));
    ini_number(out, "rpm", printer->rpm);
    ini_text(out, "direction", printer->is_clockwise ? "clockwise" : "counterclockwise");
}
