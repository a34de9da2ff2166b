#include "frames/vial.h"

#include "base/hot.h"
#include "frames/fit.h"
#include "frames/sample.h"
#include "frames/store.h"

struct projection {
    const struct light *light;
    struct canvas canvas;
    struct extent window;
};

/* One angle of all slices, in the columns that matter, with a dark cell around each row. */
struct sheet {
    const float *cells;
    struct range columns;
    int slices;
    double column_width; /* of a pixel, as sample_width gives it */
    double slice_height;
};

static void reverse(uint8_t *pixels, int count)
{
    for (int left = 0, right = count - 1; left < right; left++, right--) {
        uint8_t kept = pixels[left];
        pixels[left] = pixels[right];
        pixels[right] = kept;
    }
}

static bool copy_frame(const void *subject, int frame, uint8_t *pixels, struct bytes *scratch,
                       struct error *err)
{
    (void)scratch;
    const struct projection *projection = subject;
    const struct light *light = projection->light;
    struct extent window = projection->window;
    struct view view = light_view(light, frame);
    int width = window.right - window.left;
    for (int row = window.top; row < window.bottom; row++, pixels += width) {
        struct vial_point start = canvas_to_vial(
            &projection->canvas, view.is_mirrored ? window.right - 1 : window.left, row);
        double slice = floor(fit_slice(light, start.h) + SLICE_TIE);
        if (slice < 0 || slice >= light->slices)
            continue;
        int first = (int)floor(fit_column(light, start.u, view.is_mirrored));
        if (!light_load(light, (int)slice, view.angle, (struct range){ first, first + width },
                        pixels, err))
            return false;
        if (view.is_mirrored)
            reverse(pixels, width);
    }
    return true;
}

static bool load_sheet(const struct projection *projection, int angle, struct bytes *scratch,
                       struct sheet *sheet, struct error *err)
{
    const struct light *light = projection->light;
    double column_width = sample_width(light->du, projection->canvas.pixel);

    /* Values too dim for grey 1 still count in a pixel that they share with brighter ones. */
    int margin = (int)MIN(column_width + 2, light->keys.columns);
    struct range columns = { MAX(light->all_lit.first - margin, 0),
                             MIN(light->all_lit.end + margin, light->keys.columns) };
    size_t stride = (size_t)(columns.end - columns.first) + 1;
    bytes_clear(scratch);
    bytes_append_zeros(scratch, (stride * light->slices + 1) * sizeof(float));
    if (!bytes_check(scratch, err))
        return false;
    float *cells = (float *)(void *)scratch->data + 1;
    for (int slice = 0; slice < light->slices; slice++) {
        if (!light_load(light, slice, angle, columns, cells + slice * stride, err))
            return false;
    }
    *sheet = (struct sheet){ cells, columns, light->slices, column_width,
                             sample_width(light->dz, projection->canvas.pixel) };
    return true;
}

static inline float sample_slice(const struct sheet *sheet, int slice, double column)
{
    int count = sheet->columns.end - sheet->columns.first;
    return sample_row(sheet->cells + (size_t)slice * (count + 1), count, column,
                      sheet->column_width);
}

static inline float sample_sheet(const struct sheet *sheet, double column, double slice)
{
    if (sheet->slice_height == 0) {
        slice += SLICE_TIE;
        return slice >= 0 && slice < sheet->slices ? sample_slice(sheet, (int)slice, column) : 0;
    }
    double from = MAX(slice - sheet->slice_height / 2, 0);
    double to = MIN(slice + sheet->slice_height / 2, sheet->slices);
    double sum = 0;
    for (int i = (int)MIN(from, sheet->slices); i < to && from < to; i++)
        sum += sample_slice(sheet, i, column) * sample_overlap(i, from, to);
    return (float)(sum / sheet->slice_height);
}

HOT_LOOP static void resample_row(const struct projection *projection, struct sheet sheet,
                                  bool is_mirrored, int row, uint8_t *pixels)
{
    const struct light *light = projection->light;
    const struct canvas *canvas = &projection->canvas;
    const struct grey_table *greys = light->greys;
    int width = projection->window.right - projection->window.left;
    struct vial_point start = canvas_to_vial(canvas, projection->window.left, row);
    double column = fit_column(light, start.u, is_mirrored) - sheet.columns.first;
    double slice = fit_slice(light, start.h);
    double column_step = (is_mirrored ? -1 : 1) * canvas->pixel * canvas->tilt_cos / light->du;
    double slice_step = canvas->pixel * canvas->tilt_sin / light->dz;
    for (int i = 0; i < width; i++)
        pixels[i] =
            grey_of(greys, sample_sheet(&sheet, column + i * column_step, slice + i * slice_step));
}

static bool resample_frame(const void *subject, int frame, uint8_t *pixels, struct bytes *scratch,
                           struct error *err)
{
    const struct projection *projection = subject;
    struct extent window = projection->window;
    struct view view = light_view(projection->light, frame);
    struct sheet sheet;
    if (!load_sheet(projection, view.angle, scratch, &sheet, err))
        return false;
    for (int row = window.top; row < window.bottom; row++, pixels += window.right - window.left)
        resample_row(projection, sheet, view.is_mirrored, row, pixels);
    return true;
}

static void warn_of_misses(const struct light *light, const struct optics *optics,
                           const struct reporter *reporter)
{
    /* A ray that meets the wall can still be bent into the resin. */
    double radius = optics->vial / 2;
    double bent_in = radius * optics->resin_index / optics->bath_index;
    if (light_reach(light) - light->du / 2 > CLAMP(bent_in, radius, radius + optics->wall))
        report_warning(reporter,
                       "%s: its light reaches %.4g mm from the axis, beyond the vial's radius of "
                       "%g mm; give calopt this --machine",
                       stack_name(light->reader), light_reach(light) + light->du / 2, radius);
}

/* An optimiser's columns cover its vial, but for one or two that the canvas may lack. */
static void warn_of_unwatched_resin(const struct light *light, const struct axial_printer *printer,
                                    const struct reporter *reporter)
{
    double width = light->keys.columns * light->du;
    double room = axial_canvas_pixels(printer, 0) * printer->pixel - 2 * fabs(printer->axis_offset);
    if (light->keys.optics[0] && width + 4 * light->du < fmin(printer->optics.vial, room))
        report_warning(
            reporter,
            "%s: it was optimised for a vial of %.4g mm, so the rest of this one's %g mm "
            "may cure; give calopt this --machine and no --vial",
            stack_name(light->reader), width, printer->optics.vial);
}

bool vial_emit(struct light *light, const struct axial_printer *printer, struct film_writer *writer,
               const struct reporter *reporter, struct error *err)
{
    struct projection projection = { .light = light, .canvas = canvas_of(printer) };
    bool is_exact = fit_is_exact(light, &projection.canvas);
    if (!light_store(light, is_exact, 0, reporter, err)
        || !fit_window(light, &projection.canvas, &projection.window, err))
        return false;
    struct film film = light_film(light, printer);
    film.window = projection.window;
    film.draw = is_exact ? copy_frame : resample_frame;
    film.subject = &projection;
    if (!film_write(writer, &film, err))
        return false;
    fit_warn(light, printer, &projection.canvas, reporter);
    warn_of_misses(light, &printer->optics, reporter);
    warn_of_unwatched_resin(light, printer, reporter);
    return true;
}
