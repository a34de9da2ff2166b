#include "machine/axial.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/array.h"
#include "base/bytes.h"
#include "base/number.h"
#include "machine/section.h"
#include "stack/grid.h"

enum {
    MOST_TURNS = 100000
};

/* Interpolation often lands midway between two greys, and a float's last bits must not decide. */
#define TIE_WIDTH 1e-6

struct optics optics_ideal(double vial)
{
    return (struct optics){ .vial = vial, .wall_index = 1, .bath_index = 1, .resin_index = 1 };
}

bool optics_refracts(const struct optics *optics)
{
    return optics->resin_index != optics->bath_index
           || (optics->wall > 0 && optics->wall_index != optics->bath_index);
}

PRINTF_LIKE(2) static void add_phrase(struct optics_text *words, const char *format, ...)
{
    size_t used = strlen(words->text);
    if (used > 0 && used + strlen(", ") < sizeof words->text)
        used = (size_t)(stpcpy(words->text + used, ", ") - words->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words->text + used, sizeof words->text - used, format, arguments);
    va_end(arguments);
}

struct optics_text optics_describe(const struct optics *optics)
{
    struct optics_text words = { "" };
    if (optics->is_turning)
        add_phrase(&words, "turning");
    if (optics->blur > 0)
        add_phrase(&words, "blur %g mm", optics->blur);
    if (optics->attenuation > 0)
        add_phrase(&words, "attenuation %g/mm", optics->attenuation);
    if (optics_refracts(optics))
        add_phrase(&words, "index %g in %g", optics->resin_index, optics->bath_index);
    if (optics_refracts(optics) && optics->wall > 0)
        add_phrase(&words, "wall %g mm of index %g", optics->wall, optics->wall_index);
    if (optics_refracts(optics) || optics->attenuation > 0)
        add_phrase(&words, "vial %g mm", optics->vial);
    if (!words.text[0])
        add_phrase(&words, "ideal");
    return words;
}

void curve_from_gamma(double gamma, double curve[GREY_LEVELS])
{
    for (int grey = 0; grey < GREY_LEVELS; grey++)
        curve[grey] = pow(grey / (GREY_LEVELS - 1.0), gamma);
}

int curve_nearest_grey(const double curve[GREY_LEVELS], double share)
{
    int grey = 0;
    for (int stride = GREY_LEVELS / 2; stride > 0; stride /= 2)
        grey += curve[grey + stride] <= share ? stride : 0;
    double leaning = share * (grey % 2 == 1 ? 1 + TIE_WIDTH : 1 - TIE_WIDTH);
    if (grey + 1 < GREY_LEVELS && curve[grey + 1] - leaning < leaning - curve[grey])
        return grey + 1;
    while (grey > 0 && curve[grey - 1] == curve[grey])
        grey--;
    return grey;
}

/* "0, 1,5, 7" could be three readings or four. */
static bool mixes_commas(const char *text)
{
    bool has_spaced = false;
    bool has_tight = false;
    for (const char *comma = strchr(text, ','); comma; comma = strchr(comma + 1, ',')) {
        has_spaced |= comma[1] == ' ' || comma[1] == '\t';
        has_tight |= comma[1] >= '0' && comma[1] <= '9';
    }
    return has_spaced && has_tight && !strchr(text, '.');
}

/* Readings at evenly spaced greys, from black to white. */
static bool parse_curve(char *text, double curve[GREY_LEVELS], struct error *err)
{
    double readings[PROFILE_TEXT_SIZE];
    int count = 0;
    size_t size = strcspn(text, "#");
    while (size > 0 && (text[size - 1] == ' ' || text[size - 1] == '\t'))
        size--;
    text[size] = '\0';
    bool commas_part = strchr(text, '.') || strstr(text, ", ") || !strpbrk(text, " \t");
    if (mixes_commas(text))
        return FAIL(err, "curve: its commas are ambiguous; use a point for decimals");
    char *rest;
    const char *gaps = commas_part ? ", \t" : " \t";
    for (char *word = strtok_r(text, gaps, &rest); word; word = strtok_r(NULL, gaps, &rest)) {
        char *comma = strchr(word, ',');
        if (comma)
            *comma = '.';
        if (!number_parse(word, &readings[count]))
            return FAIL(err, "curve: '%s' is not a number", word);
        if (count > 0 && readings[count] < readings[count - 1])
            return FAIL(err, "curve: %s is less than the reading before it", word);
        count++;
    }
    if (count < 2 || readings[0] != 0 || readings[count - 1] <= 0)
        return FAIL(err, "curve: it must rise from 0; subtract the reading at black from each");
    for (int grey = 0; grey < GREY_LEVELS; grey++) {
        double place = grey * (count - 1) / (GREY_LEVELS - 1.0);
        int below = MIN((int)place, count - 2);
        double rise = readings[below + 1] - readings[below];
        curve[grey] = (readings[below] + (place - below) * rise) / readings[count - 1];
    }
    return true;
}

static bool choose_curve(const struct profile *profile, char *readings, double gamma,
                         double curve[GREY_LEVELS], struct error *err)
{
    const struct profile_entry *measured = profile_find(profile, "projector", "curve");
    const struct profile_entry *formula = profile_find(profile, "projector", "gamma");
    if (measured && formula && !measured->flag == !formula->flag) {
        error_set(err, "give either gamma or curve, not both");
        return profile_blame(profile, measured, err);
    }
    if (measured && !(formula && formula->flag))
        return parse_curve(readings, curve, err) || profile_blame(profile, measured, err);
    curve_from_gamma(gamma, curve);
    return true;
}

static bool read_projector(const struct profile *profile, struct axial_printer *printer,
                           struct error *err)
{
    static const char *const sides[] = { "top", "right", "bottom", "left", NULL };
    char readings[PROFILE_TEXT_SIZE] = "";
    double gamma = 1;
    int *pixels = printer->pixels;
    const struct profile_field fields[] = {
        { .key = "pixels_x",
          .integer = &pixels[0],
          .min = 2,
          .max = CANVAS_LONGEST_SIDE,
          .is_required = true },
        { .key = "pixels_y",
          .integer = &pixels[1],
          .min = 2,
          .max = CANVAS_LONGEST_SIDE,
          .is_required = true },
        { .key = "pixel", .length = &printer->pixel, .min = 1e-5, .max = 10, .is_required = true },
        { .key = "up", .choice = &printer->up, .choices = sides },
        { .key = "mirror", .flag = &printer->is_mirrored },
        { .key = "axis_offset", .length = &printer->axis_offset, .min = -1e3, .max = 1e3 },
        { .key = "axis_tilt", .number = &printer->axis_tilt, .min = -20, .max = 20 },
        { .key = "z_offset", .length = &printer->z_offset, .min = -1e3, .max = 1e3 },
        { .key = "blur", .length = &printer->optics.blur, .max = 10 },
        { .key = "axial_blur", .length = &printer->axial_blur, .max = 10 },
        { .key = "intensity",
          .number = &printer->intensity,
          .min = 1e-3,
          .max = 1e6,
          .is_required = true },
        { .key = "gamma", .number = &gamma, .min = 0.2, .max = 5 },
        { .key = "curve", .text = readings },
        { 0 },
    };
    return section_read(profile, "projector", UNIT_MM, fields, err)
           && choose_curve(profile, readings, gamma, printer->curve, err);
}

static bool read_vial(const struct profile *profile, struct axial_printer *printer,
                      struct error *err)
{
    static const char *const directions[] = { "counterclockwise", "clockwise", NULL };
    static const char *const motions[] = { "steady", "stepped", NULL };
    struct optics *optics = &printer->optics;
    int direction = 0;
    int motion = 0;
    const struct profile_field fields[] = {
        { .key = "diameter",
          .length = &optics->vial,
          .min = 0.01,
          .max = 1e4,
          .is_required = true },
        { .key = "wall", .length = &optics->wall, .max = 100 },
        { .key = "wall_index", .number = &optics->wall_index, .min = 1, .max = 3 },
        { .key = "bath_index",
          .number = &optics->bath_index,
          .min = 1,
          .max = 3,
          .is_required = true },
        { .key = "rpm", .number = &printer->rpm, .min = 0.01, .max = 1e4, .is_required = true },
        { .key = "direction", .choice = &direction, .choices = directions, .is_required = true },
        { .key = "motion", .choice = &motion, .choices = motions },
        { 0 },
    };
    if (!section_read(profile, "vial", UNIT_MM, fields, err))
        return false;
    printer->is_clockwise = direction == 1;
    optics->is_turning = motion == 0;
    return true;
}

static bool read_resin(const struct profile *profile, struct axial_printer *printer,
                       struct error *err)
{
    struct optics *optics = &printer->optics;
    const struct profile_field fields[] = {
        { .key = "name", .text = printer->resin_name },
        { .key = "index", .number = &optics->resin_index, .min = 1, .max = 3, .is_required = true },
        { .key = "attenuation", .number = &optics->attenuation, .max = 100 },
        { .key = "curing_dose",
          .number = &printer->curing_dose,
          .min = 1e-3,
          .max = 1e7,
          .is_required = true },
        { .key = "oxygen_dose", .number = &printer->oxygen_dose, .max = 1e7 },
        { .key = "cure_rate", .number = &printer->cure_rate, .max = 1e6 },
        { .key = "gel_point", .number = &printer->gel_point, .min = 0.001, .max = 0.999 },
        { 0 },
    };
    return section_read(profile, "resin", UNIT_MM, fields, err);
}

bool axial_read(const struct profile *profile, struct axial_printer *printer, struct error *err)
{
    static const char *const formats[] = { "png", "y4m", NULL };
    *printer = (struct axial_printer){ .format = FRAMES_Y4M, .optics.wall_index = 1.47 };
    const struct profile_field job[] = {
        { .key = "format", .choice = &printer->format, .choices = formats },
        { 0 },
    };
    return read_projector(profile, printer, err) && read_vial(profile, printer, err)
           && read_resin(profile, printer, err) && section_read(profile, "job", UNIT_MM, job, err);
}

int axial_canvas_pixels(const struct axial_printer *printer, int side)
{
    bool lies_down = printer->up == CANVAS_RIGHT || printer->up == CANVAS_LEFT;
    return printer->pixels[lies_down ? 1 - side : side];
}

static bool is_whole(double pixels)
{
    return fabs(pixels - round(pixels)) < GRID_TOLERANCE;
}

bool axial_rows_suit_slices(const struct axial_printer *printer, double thickness)
{
    return thickness > 2 * printer->pixel * (1 - GRID_TOLERANCE)
           || (pitches_agree(thickness, printer->pixel, axial_canvas_pixels(printer, 1))
               && is_whole(printer->z_offset / printer->pixel));
}

bool axial_pixels_are_symmetric(const struct axial_printer *printer)
{
    return is_whole(2 * printer->axis_offset / printer->pixel);
}

double axial_round_scale(double scale)
{
    double digit = pow(10, floor(log10(scale)) - 2);
    return floor(scale / digit * (1 + 1e-12)) * digit;
}

bool axial_plan_exposure(const struct axial_printer *printer, double threshold, double full,
                         struct axial_exposure *exposure, struct error *err)
{
    double least_seconds = printer->curing_dose / printer->intensity * full / threshold;
    double least_turns = least_seconds * printer->rpm / 60;
    if (!(least_turns <= MOST_TURNS))
        return FAIL(err, "the exposure would take %.3g turns; check intensity and curing_dose",
                    least_turns);
    /* A `full` that was chosen for whole turns must not gain one by rounding. */
    double turns = ceil(least_turns * (1 - 1e-6));
    *exposure = (struct axial_exposure){ .turns = (int)turns,
                                         .seconds = turns * 60 / printer->rpm,
                                         .dimming = MIN(least_turns / turns, 1) };
    return true;
}
