/* From what the user asked for to the lengths for one page. */
#include "hatch/hatch.h"

/* In pixels. Beyond these limits, a length was surely meant in another unit. */
#define LEAST_LENGTH 0.02
#define MOST_WIDTH 1e5

#define DEFAULT_TOLERANCE 0.2

/* In widths. Mao et al. lay a laser's lines 2 r alpha apart, with alpha = 0.7. */
#define DEFAULT_OVERLAP 0.15
#define DEFAULT_LASER_OVERLAP 0.3
#define DEFAULT_MASK_INSET 0.5
#define DEFAULT_MASK_OVERLAP 0.25

static double given_or(struct length length, enum unit unit, double otherwise)
{
    return length.is_given ? length_in(length, unit) : otherwise;
}

struct hatch_request hatch_defaults(void)
{
    return (struct hatch_request){ .overlap = NAN, .turn = 90, .contours = 1 };
}

double hatch_spacing(const struct hatch_request *request, enum unit unit, double width)
{
    double overlap = request->is_for_laser ? DEFAULT_LASER_OVERLAP : DEFAULT_OVERLAP;
    overlap = isnan(request->overlap) ? overlap : request->overlap;
    return given_or(request->spacing, unit, given_or(request->width, unit, width) * (1 - overlap));
}

static bool choose_projector(const struct hatch_request *request, const struct layer *layer,
                             struct hatch_style *style, struct error *err)
{
    if (style->spacing > style->width * (1 + 1e-9))
        return FAIL_MISUSE(err,
                           "a spacing of %g leaves gaps between lines %g wide, and --fill mask "
                           "must leave none",
                           style->spacing, style->width);
    enum unit unit = layer->unit;
    style->mask_inset = given_or(request->mask_inset, unit, DEFAULT_MASK_INSET * style->width);
    style->mask_overlap =
        given_or(request->mask_overlap, unit, DEFAULT_MASK_OVERLAP * style->width);
    style->projector = layer->grid;
    double pixel = MIN(layer->grid.dx, layer->grid.dy);
    if (MAX(style->mask_inset, style->mask_overlap) > MOST_WIDTH * pixel)
        return FAIL(err,
                    "the mask's inset or overlap does not suit pixels of %g %s; check the units",
                    pixel, unit_name(unit));
    if (!request->projector_pixel[0].is_given)
        return true;
    const double pitch[] = { length_in(request->projector_pixel[0], unit),
                             length_in(request->projector_pixel[1], unit) };
    if (MIN(pitch[0], pitch[1]) < LEAST_LENGTH * pixel
        || MAX(pitch[0], pitch[1]) > MOST_WIDTH * pixel)
        return FAIL(err, "projector pixels of %g x %g do not suit pixels of %g %s; check the units",
                    pitch[0], pitch[1], pixel, unit_name(unit));
    return lit_mask_grid(&layer->grid, pitch, &style->projector, err);
}

bool hatch_choose_style(const struct hatch_request *request, const struct layer *layer,
                        double bottom, const struct tool *tool, struct hatch_style *style,
                        struct error *err)
{
    double pixel = MIN(layer->grid.dx, layer->grid.dy);
    double width = given_or(request->width, layer->unit, tool->width);

    /* By height and not by page, since a layer may be split. Its centre may be half a step off. */
    double level = floor((layer->z - bottom) / layer->dz + 0.25);
    *style = (struct hatch_style){
        .tool = tool->name,
        .width = width,
        .spacing = hatch_spacing(request, layer->unit, width),
        .tolerance =
            given_or(request->tolerance, layer->unit, MIN(DEFAULT_TOLERANCE * pixel, width / 25)),
        .angle = fmod(request->angle + level * request->turn, 180),
        .contours = request->contours,
        .fill = (enum fill_pattern)request->fill,
    };
    if (MIN(width, style->spacing) < LEAST_LENGTH * pixel
        || MAX(width, style->spacing) > MOST_WIDTH * pixel)
        return FAIL(
            err, "a width of %g and a spacing of %g do not suit pixels of %g %s; check the units",
            width, style->spacing, pixel, unit_name(layer->unit));
    return style->fill != FILL_MASK || choose_projector(request, layer, style, err);
}
