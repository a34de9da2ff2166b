#include "frames/flat.h"

#include "base/hot.h"
#include "frames/fit.h"
#include "frames/sample.h"
#include "frames/store.h"

struct flat_rig {
    const struct light *light;
    struct canvas canvas;
};

/* The pixels of a row that light can reach, if pixel i shows the column start + i * step. */
static struct range find_band(const struct light *light, double start, double step, double width,
                              int pixels)
{
    if (fabs(step) < 1e-9)
        return (struct range){ 0, pixels };
    double a = (light->all_lit.first - width - 1 - start) / step;
    double b = (light->all_lit.end + width + 1 - start) / step;
    return (struct range){ (int)CLAMP(MIN(a, b), 0, pixels), (int)CLAMP(MAX(a, b) + 1, 0, pixels) };
}

HOT_LOOP static void smear(const struct flat_rig *rig, const float *cells, double degrees,
                           uint8_t *pixels)
{
    const struct light *light = rig->light;
    const struct grey_table *greys = light->greys;
    struct canvas canvas = rig->canvas;
    int columns = light->keys.columns;
    double width = sample_width(light->du, canvas.pixel);
    double u_per_column = canvas.pixel * cos(degrees * M_PI / 180);
    double u_per_row = -canvas.pixel * sin(degrees * M_PI / 180);
    double step = u_per_column / light->du;
    for (int row = 0; row < canvas.height; row++, pixels += canvas.width) {
        double u = (0.5 - canvas.width / 2.0) * u_per_column
                   + (row + 0.5 - canvas.height / 2.0) * u_per_row;
        double start = fit_column(light, u, false);
        struct range band = find_band(light, start, step, width, canvas.width);
        for (int i = band.first; i < band.end; i++)
            pixels[i] = grey_of(greys, sample_row(cells, columns, start + i * step, width));
    }
}

static bool draw_frame(const void *subject, int frame, uint8_t *pixels, struct bytes *scratch,
                       struct error *err)
{
    const struct flat_rig *rig = subject;
    const struct sinogram *keys = &rig->light->keys;
    struct view view = light_view(rig->light, frame);
    bytes_clear(scratch);
    bytes_append_zeros(scratch, (keys->columns + 2) * sizeof(float));
    if (!bytes_check(scratch, err))
        return false;
    float *cells = (float *)(void *)scratch->data + 1;
    if (!light_load(rig->light, 0, view.angle, (struct range){ 0, keys->columns }, cells, err))
        return false;

    /* A mirrored row, smeared from the opposite side, is the same picture. */
    smear(rig, cells, keys->angle0 + view.angle * keys->dangle, pixels);
    return true;
}

static bool store_slice(struct light *light, struct length height, const struct reporter *reporter,
                        struct error *err)
{
    const struct layer *first = stack_first_layer(light->reader);
    const struct box *bounds = &stack_header(light->reader)->bounds;
    double z = length_in(height, first->unit);
    double page = floor((z - first->z) / first->dz + 0.5 + SLICE_TIE) + 1;
    bool may_exist = page >= 1 && page <= STACK_MOST_PAGES;
    if (may_exist && !light_store(light, false, (int)page, reporter, err))
        return false;
    if (light->slices == 0)
        return FAIL(err, "has no slice at z = %g; give --flat a z between %g and %g", z,
                    bounds->low[2], bounds->high[2]);
    return light->all_lit.first < light->all_lit.end
           || FAIL(err, "has no light at z = %g; give --flat another z", z);
}

static bool check_size(const struct flat_rig *rig, struct error *err)
{
    const struct canvas *canvas = &rig->canvas;
    double diameter = 2 * light_reach(rig->light) + rig->light->du;
    double room = MIN(canvas->width, canvas->height) * canvas->pixel;
    return diameter <= room + GRID_TOLERANCE * canvas->pixel
           || FAIL(err,
                   "its light needs a circle of %.4g mm, and would fall off the %g x %g mm canvas; "
                   "scale the part by %.3g",
                   diameter, canvas->width * canvas->pixel, canvas->height * canvas->pixel,
                   axial_round_scale((room - canvas->pixel) / diameter));
}

bool flat_emit(struct light *light, struct length z, const struct axial_printer *printer,
               struct film_writer *writer, const struct reporter *reporter, struct error *err)
{
    struct flat_rig rig = { light, canvas_of(printer) };
    struct film film = light_film(light, printer);
    film.kind = "flat";
    film.window = canvas_whole(&rig.canvas);
    film.draw = draw_frame;
    film.subject = &rig;
    if (!store_slice(light, z, reporter, err) || !check_size(&rig, err)
        || !film_write(writer, &film, err))
        return false;
    fit_warn_of_pitch(light, &rig.canvas, reporter);
    return true;
}
