#include "galvo/pattern.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/number.h"
#include "base/output.h"
#include "codec/runpng.h"
#include "galvo/grid.h"
#include "galvo/points.h"
#include "machine/machine.h"
#include "raster/arrange.h"

/* Distortion keeps the beam from the very edge of its field, so by default the grid stays off it.
 */
#define USUAL_SHARE_OF_FIELD 0.9

enum {
    ARM = 7, /* of a cross, in pixels from its middle */
    LONGEST_SIDE = 65535
};

/* Lines lie on the panel's pixels, seen from above. Without a panel, they are in mm. */
struct layout {
    struct panel panel;
    bool has_panel;
    bool is_in_mm;
    double field;           /* in mm, or infinite */
    double field_middle[2]; /* on the bed, in mm */
    int counts[2];
    double first[2];
    double spacing[2];
};

bool pattern_parse_size(const char *text, void *target, struct error *err)
{
    int *sizes = target;
    const char *at = text;
    for (int axis = 0; axis < 2; axis++) {
        char *end;
        long size = strtol(at, &end, 10);
        bool ends_well = axis == 0 ? *end && strchr("xX,", *end) : *end == '\0';
        if (size < 2 || size > LONGEST_SIDE || !ends_well)
            return FAIL(err, "'%s' is not two whole numbers from 2 to %d, such as 6x5", text,
                        LONGEST_SIDE);
        sizes[axis] = (int)size;
        at = end + 1;
    }
    return true;
}

static bool read_machine(struct layout *layout, const struct profile_request *request,
                         struct error *err)
{
    struct machine machine = { 0 };
    bool ok = machine_load(&machine, request, err) && machine_require_laser(&machine, err);
    layout->panel = machine.mask.panel;
    layout->has_panel = machine.process == PROCESS_HYBRID;
    layout->is_in_mm = !machine.laser.calibrates_pixels;
    layout->field = machine.laser.field;
    for (int axis = 0; axis < 2; axis++)
        layout->field_middle[axis] = laser_field_middle(&machine.laser, axis);
    machine_free(&machine);
    return ok;
}

static bool space_in_field(struct layout *layout, int axis, double spacing, struct error *err)
{
    int gaps = layout->counts[axis] - 1;
    double widest = USUAL_SHARE_OF_FIELD * layout->field / gaps;
    double digit = pow(10, floor(log10(widest)) - 1);
    layout->spacing[axis] = isnan(spacing) ? floor(widest / digit) * digit : spacing;
    double width = gaps * layout->spacing[axis];
    layout->first[axis] = layout->field_middle[axis] - width / 2;
    return number_tidy(width) <= layout->field
           || FAIL_MISUSE(err, "%d lines %g mm apart do not fit in the field of %g mm", gaps + 1,
                          spacing, layout->field);
}

struct stretch {
    double middle;
    double width;
};

/* The columns or rows that are `inset` within the panel and in the middle `reach` of the field. */
static struct stretch shared_pixels(const struct layout *layout, int axis, double inset,
                                    double reach)
{
    double last_pixel = layout->panel.pixels[axis] - 1;
    double middle = layout->field_middle[axis] / panel_pitch(&layout->panel, axis) - 0.5;
    if (axis == 1)
        middle = last_pixel - middle;
    double low = fmax(inset, middle - reach / 2);
    double high = fmin(last_pixel - inset, middle + reach / 2);
    return (struct stretch){ (low + high) / 2, number_tidy(high - low) };
}

static bool space_on_panel(struct layout *layout, int axis, double spacing, struct error *err)
{
    int gaps = layout->counts[axis] - 1;
    double pitch = panel_pitch(&layout->panel, axis);
    double reach = layout->field / pitch;
    struct stretch room = shared_pixels(layout, axis, 0, reach - 2);
    double pixels = layout->is_in_mm ? spacing / pitch : spacing;
    if (isnan(spacing)) {
        room = shared_pixels(layout, axis, ARM, fmin(USUAL_SHARE_OF_FIELD * reach, reach - 2));
        pixels = floor(room.width / gaps);
    }
    layout->spacing[axis] = round(pixels);
    if (fabs(pixels - round(pixels)) > 1e-6)
        return FAIL_MISUSE(err, "--spacing is %g pixels, and must be a whole number of them",
                           pixels);
    if (pixels < 2)
        return FAIL_MISUSE(err, "the lines would be less than 2 pixels apart");
    layout->first[axis] = ceil(number_tidy(room.middle - gaps * layout->spacing[axis] / 2));
    return gaps * layout->spacing[axis] <= room.width
           || FAIL_MISUSE(err, "%d lines %g pixels apart do not fit in the %.0f pixels along %c",
                          gaps + 1, pixels, fmax(floor(room.width) + 1, 0), "xy"[axis]);
}

static double line_at(const struct layout *layout, int axis, int line)
{
    return layout->first[axis] + line * layout->spacing[axis];
}

/* The machine's y runs towards the back, and a panel's rows towards the front. */
static double place_of(const struct layout *layout, int axis, int line)
{
    double place = line_at(layout, axis, line);
    if (!layout->has_panel || !layout->is_in_mm)
        return place;
    double pixels = axis == 0 ? place + 0.5 : layout->panel.pixels[1] - place - 0.5;
    return pixels * panel_pitch(&layout->panel, axis);
}

static void write_table(const struct layout *layout, struct bytes *out)
{
    bytes_append_text(out, GALVO_HEADER);
    for (int row = 0; row < layout->counts[1]; row++) {
        for (int column = 0; column < layout->counts[0]; column++)
            bytes_printf(out, "%.10g,%.10g,,\n", number_tidy(place_of(layout, 0, column)),
                         number_tidy(place_of(layout, 1, row)));
    }
}

/* The first cross has a dot in one quarter, which shows how the image lies on the bed. */
static void draw_row(const struct layout *layout, int y, uint8_t *pixels)
{
    int width = layout->panel.pixels[0];
    int arm = (int)fmin(ARM, floor(fmin(layout->spacing[0], layout->spacing[1]) / 2) - 1);
    int row = (int)round((y - layout->first[1]) / layout->spacing[1]);
    row = CLAMP(row, 0, layout->counts[1] - 1);
    int below = y - (int)line_at(layout, 1, row);
    memset(pixels, 0, (size_t)width);
    for (int column = 0; column < layout->counts[0] && abs(below) <= arm; column++) {
        int middle = (int)line_at(layout, 0, column);
        for (int x = MAX(middle - arm, 0); x <= MIN(middle + arm, width - 1); x++) {
            bool is_dot = row == 0 && column == 0 && 2 * below > arm && 2 * (x - middle) > arm;
            if (below == 0 || x == middle || is_dot)
                pixels[x] = SOLID;
        }
    }
}

/* As the panel takes a job's masks. */
static bool orient(const struct panel *panel, const struct runs *seen, struct runs *image)
{
    if (!panel->is_portrait) {
        struct arrangement landscape = { panel->pixels[0],  panel->pixels[1], 0, 0,
                                         panel->mirrors[0], panel->mirrors[1] };
        return runs_arrange(seen, &landscape, image);
    }
    struct arrangement portrait = { panel->pixels[1],  panel->pixels[0],  0, 0,
                                    panel->mirrors[0], !panel->mirrors[1] };
    struct runs scratch = { 0 };
    bool ok = runs_arrange_transposed(seen, &portrait, image, &scratch);
    runs_free(&scratch);
    return ok;
}

static bool draw_image(const struct layout *layout, struct bytes *png, struct error *err)
{
    const struct panel *panel = &layout->panel;
    struct runs seen = { 0 };
    struct runs image = { 0 };
    uint8_t *pixels = array_new((size_t)panel->pixels[0], 1);
    bool ok = pixels && runs_reset(&seen, panel->pixels[0], panel->pixels[1]);
    for (int y = 0; ok && y < panel->pixels[1]; y++) {
        draw_row(layout, y, pixels);
        ok = runs_add_pixels(&seen, pixels);
    }
    ok = ok && orient(panel, &seen, &image);
    if (ok) {
        struct runpng_code code;
        runpng_prepare(&code);
        runpng_encode(&code, &image, panel_pitch(panel, panel->is_portrait),
                      panel_pitch(panel, !panel->is_portrait), png);
    }
    free(pixels);
    runs_free(&seen);
    runs_free(&image);
    return ok || FAIL_MEMORY(err);
}

static bool lay_out(struct layout *layout, const struct pattern_request *request, struct error *err)
{
    *layout = (struct layout){ .has_panel = true, .field = INFINITY };
    for (int axis = 0; axis < 2; axis++) {
        layout->counts[axis] = request->counts[axis];
        layout->panel.pixels[axis] = request->canvas[axis];
        layout->panel.size[axis] = request->canvas[axis];
        if (request->counts[axis] > GALVO_MOST_LINES)
            return FAIL_MISUSE(err, "a grid has at most %d lines each way", GALVO_MOST_LINES);
    }
    if (request->machine && !read_machine(layout, request->machine, err))
        return false;
    if (request->image_path && !layout->has_panel)
        return FAIL_MISUSE(err, "--image needs a machine with a projector, or --canvas");
    for (int axis = 0; axis < 2; axis++) {
        if (layout->has_panel ? !space_on_panel(layout, axis, request->spacing, err)
                              : !space_in_field(layout, axis, request->spacing, err))
            return false;
    }
    return true;
}

bool pattern_write(const struct pattern_request *request, const char *path, struct error *err)
{
    struct layout layout;
    if (!lay_out(&layout, request, err))
        return false;
    struct bytes table = { 0 };
    struct bytes png = { 0 };
    write_table(&layout, &table);
    bool ok = (!request->image_path || draw_image(&layout, &png, err))
              && output_save_with_picture(path, &table, request->image_path, &png, err);
    bytes_free(&table);
    bytes_free(&png);
    return ok;
}
