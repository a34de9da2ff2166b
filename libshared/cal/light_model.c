/* From the optics to the links and the blur that light.c applies. */
#include <stdlib.h>

#include "base/array.h"
#include "cal/chords.h"
#include "cal/light.h"
#include "radon/detector.h"

#define RADIANS (M_PI / 180)

/* Bent rays fall between the projector's angles, which are kept this many columns apart. */
#define BENT_RAY_SPACING 0.5
#define BLUR_DEVIATIONS 4

enum {
    MOST_STEPS_PER_FRAME = 1000
};

/* The projector's angles and bins: a whole number for each frame and column. */
static struct beam beam_in_resin(struct light_model *model, const struct optics *optics,
                                 const struct grid *grid, double part_radius)
{
    const struct sinogram *frames = &model->pixels;
    struct beam beam = { .detector = *frames, .attenuation = optics->attenuation };
    struct sinogram *chords = &beam.detector;
    double steps =
        optics->is_turning ? ceil(frames->dangle / projector_widest_sweep(frames, grid)) : 1;
    if (optics_refracts(optics)) {
        double scale = optics->bath_index / optics->resin_index;
        steps =
            fmax(ceil(part_radius * frames->dangle * RADIANS / frames->du / BENT_RAY_SPACING), 2);
        chords->columns = (frames->columns + 1) * BENT_RAYS_PER_COLUMN - 1;
        chords->du = frames->du * scale / BENT_RAYS_PER_COLUMN;
        chords->u0 = sinogram_u(frames, -1) * scale + chords->du / 2;
    } else {
        beam.sweeps = optics->is_turning;
    }
    model->steps_per_frame = (int)fmin(steps, MOST_STEPS_PER_FRAME);
    chords->angles *= model->steps_per_frame;
    chords->dangle /= model->steps_per_frame;
    chords->angle0 -= chords->dangle * (model->steps_per_frame - 1) / 2;
    return beam;
}

/* The integral, up to x, of a triangle from -1 to 1. */
static double triangle_below(double x)
{
    double tail = pow(fmax(1 - fabs(x), 0), 2) / 2;
    return x < 0 ? tail : 1 - tail;
}

/* Shares a ray among the angles that it takes while its frame is shown. */
static bool link_ray(struct light_model *model, const struct optics *optics, double u, int bin,
                     double share, struct error *err)
{
    const struct sinogram *chords = &model->projector.beam.detector;
    struct chord chord = chord_of_ray(optics, u);
    double width = optics->is_turning ? model->steps_per_frame : 1;
    double start = (model->steps_per_frame - width) / 2 + chord.turn / RADIANS / chords->dangle;
    /* A still frame's bent rays need a smoother share, or the angles show as ripples. */
    bool is_smooth = optics_refracts(optics) && !optics->is_turning;
    double spread = is_smooth ? 0.5 : 0;
    for (int step = (int)floor(start - spread); chord.gain > 0 && step < start + width + spread;
         step++) {
        double overlap =
            is_smooth ? triangle_below(step + 0.5 - start) - triangle_below(step - 0.5 - start)
                      : fmin(step + 1, start + width) - fmax(step, start);
        if (!ARRAY_RESERVE(model->links, model->link_capacity, model->link_count + 1))
            return FAIL_MEMORY(err);
        model->links[model->link_count++] = (struct light_link){
            .step = (step % chords->angles + chords->angles) % chords->angles,
            .bin = bin,
            .weight = (float)(chord.gain * share * overlap * model->steps_per_frame / width),
        };
    }
    return true;
}

/* The light falls off linearly to the neighbouring columns, and so do the rays between. */
static bool link_columns(struct light_model *model, const struct optics *optics, struct error *err)
{
    int rays = optics_refracts(optics) ? BENT_RAYS_PER_COLUMN : 1;
    model->column_links = array_new(model->pixels.columns + 1, sizeof *model->column_links);
    if (!model->column_links)
        return FAIL_MEMORY(err);
    for (int column = 0; column < model->pixels.columns; column++) {
        for (int ray = 1 - rays; ray < rays; ray++) {
            double aside = (double)ray / rays;
            if (!link_ray(model, optics, sinogram_u(&model->pixels, column + aside),
                          (column + 1) * rays - 1 + ray, 1 - fabs(aside), err))
                return false;
        }
        model->column_links[column + 1] = model->link_count;
    }
    return true;
}

static bool weigh_blur(struct light_model *model, double deviation, struct error *err)
{
    if (deviation > model->pixels.columns)
        return FAIL(err, "the blur is wider than the vial");
    int reach = (int)ceil(deviation * BLUR_DEVIATIONS);
    float *weights = array_new(reach + 1, sizeof *weights);
    if (!weights)
        return FAIL_MEMORY(err);
    double total = weights[0] = 1;
    for (int tap = 1; tap <= reach; tap++) {
        weights[tap] = (float)exp(-0.5 * pow(tap / deviation, 2));
        total += 2 * weights[tap];
    }
    for (int tap = 0; tap <= reach; tap++)
        weights[tap] = (float)(weights[tap] / total);
    model->blur_weights = weights;
    model->blur = (struct taps){ weights, reach };
    return true;
}

bool light_model_create(struct light_model *model, const struct optics *optics, bool has_inserts,
                        const struct sinogram *frames, const struct sinogram *pixels,
                        const struct grid *grid, double part_radius, struct error *err)
{
    bool folds = chords_are_reversible(optics) && !has_inserts;
    model->pixels = folds ? detector_folded(pixels) : *pixels;
    model->frames = *frames;
    model->frames.angles = model->pixels.angles;
    struct beam beam = beam_in_resin(model, optics, grid, part_radius);
    return projector_create(&model->projector, &beam, grid, err) && link_columns(model, optics, err)
           && weigh_blur(model, optics->blur / pixels->du, err);
}

void light_model_free(struct light_model *model)
{
    projector_free(&model->projector);
    free(model->links);
    free(model->column_links);
    free(model->blur_weights);
}
