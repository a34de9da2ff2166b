#include "texture/choice.h"

#include <stdlib.h>

#include "stack/layering.h"

/* In pixels. Second stacks are read just inside the wall, since they often end at its face. */
#define PROBE_DEPTH 0.75

/* A face that is just --within degrees off, as those of a box often are, is chosen. */
#define COSINE_NOISE 1e-6

static bool open_second(struct stack_reader **reader, const char *path, struct error *err)
{
    if (!path)
        return true;
    if (!stack_open(reader, path, err))
        return false;
    if (stack_first_layer(*reader)->kind == KIND_SINOGRAM)
        return FAIL_IN(err, stack_name(*reader), "is a sinogram, which has no place in the part");
    if (stack_is_carved(*reader))
        return stack_require_solid(*reader, false, err);
    return stack_allow_rewind(*reader, err);
}

bool choice_open(struct choice *choice, struct error *err)
{
    const struct texture_request *request = choice->request;
    choice->range[0] = request->range[0];
    choice->range[1] = request->range[1];
    return open_second(&choice->inside, request->inside_path, err)
           && (!choice->inside || stack_require_solid(choice->inside, false, err))
           && open_second(&choice->field, request->field_path, err);
}

static double sample_z(const struct sliced_surface *surface, const struct sample *sample)
{
    return surface->sections[sample_layer(surface, sample)].z;
}

/* The nearest pixel, with coverage from 0 to 1. NAN if that is over `slack` pixels off the page. */
static float page_value(const struct page *page, struct xy point, double slack)
{
    const struct grid *grid = &page->layer.grid;
    double column = floor((point.x - grid->x0) / grid->dx);
    double row = floor((grid->y0 - point.y) / grid->dy);
    if (column < -slack || row < -slack || column >= grid->width + slack
        || row >= grid->height + slack)
        return NAN;
    int x = (int)CLAMP(column, 0, grid->width - 1);
    int y = (int)CLAMP(row, 0, grid->height - 1);
    if (!kind_has_runs(page->layer.kind))
        return page->values[(size_t)y * grid->width + x];
    struct row steps = runs_row(&page->runs, y);
    int value = 0;
    for (const uint32_t *step = steps.begin; step < steps.end && step_column(*step) <= x; step++)
        value = step_value(*step);
    return (float)value / SOLID;
}

/* Sets each sample's grade to the stack's value there. The stack has its own grid and unit. */
static bool look_up(struct stack_reader *reader, const struct sliced_surface *surface, double slack,
                    struct samples *samples, struct error *err)
{
    const struct layer *first = stack_first_layer(reader);
    double scale = unit_convert(1, surface->first.unit, first->unit);
    double depth =
        MAX(surface->grain, MAX(first->grid.dx, first->grid.dy) / scale / surface->pixel);
    struct page pages[2] = { 0 };
    int count = 0;
    bool is_end = false;
    bool ok = true;
    for (size_t i = 0; ok && i < samples->count; i++) {
        struct sample *sample = &samples->items[i];
        double layer = floor((sample_z(surface, sample) * scale - first->z) / first->dz + 0.5);
        while (ok && !is_end && count <= MAX(layer, 0)) {
            struct page *next = &pages[count % 2];
            ok = stack_read(reader, next, &is_end, err)
                 && (is_end || stack_check_spacing(reader, next, err));
            count += !is_end;
        }
        sample->grade = NAN;
        if (!ok || count == 0 || layer < -slack || layer >= count + slack)
            continue;
        struct xy probe = xy_step(sample_xy(sample), sample_outward(sample),
                                  -PROBE_DEPTH * (slack > 0 ? surface->grain : depth));
        probe = surface_to_model(surface, probe);
        sample->grade = page_value(&pages[(count - 1) % 2],
                                   (struct xy){ probe.x * scale, probe.y * scale }, slack);
    }

    /* A cut in the rest means that whatever made the stack has failed. */
    while (ok && !is_end)
        ok = stack_skip(reader, &pages[0], &is_end, err);
    page_free(&pages[0]);
    page_free(&pages[1]);
    return ok && stack_rewind(reader, err);
}

static bool is_in_a_box(const struct choice *choice, const struct box *boxes,
                        const struct sample *sample)
{
    struct xy at = surface_to_model(choice->surface, sample_xy(sample));
    const double point[3] = { at.x, at.y, sample_z(choice->surface, sample) };
    for (int i = 0; i < choice->request->box_count; i++) {
        bool is_in = true;
        for (int axis = 0; axis < 3; axis++)
            is_in =
                is_in && point[axis] >= boxes[i].low[axis] && point[axis] <= boxes[i].high[axis];
        if (is_in)
            return true;
    }
    return choice->request->box_count == 0;
}

static bool faces_a_way(const struct texture_request *request, double least_cosine,
                        const float normal[3])
{
    for (int i = 0; i < request->facing_count; i++) {
        const double *way = request->facings[i];
        if (normal[0] * way[0] + normal[1] * way[1] + normal[2] * way[2] >= least_cosine)
            return true;
    }
    return request->facing_count == 0;
}

/* A box whose side is a face of the part takes that face, though its outline is a little off. */
static struct box box_with_room(const struct sliced_surface *surface,
                                const struct length corners[6])
{
    struct box box = box_empty();
    for (int corner = 0; corner < 2; corner++) {
        double point[3];
        for (int axis = 0; axis < 3; axis++)
            point[axis] = length_in(corners[3 * corner + axis], surface->first.unit);
        box_include(&box, point);
    }
    for (int axis = 0; axis < 2; axis++) {
        box.low[axis] -= 0.55 * surface->grain * surface->pixel;
        box.high[axis] += 0.55 * surface->grain * surface->pixel;
    }
    return box;
}

static void keep_wanted(const struct choice *choice, struct samples *samples)
{
    const struct texture_request *request = choice->request;
    struct box boxes[TEXTURE_MOST_CHOICES];
    for (int i = 0; i < request->box_count; i++)
        boxes[i] = box_with_room(choice->surface, request->boxes[i]);
    double least_cosine = cos(request->within * DEGREE) - COSINE_NOISE;
    size_t kept = 0;
    for (size_t i = 0; i < samples->count; i++) {
        struct sample sample = samples->items[i];
        bool is_chosen = (!choice->inside || sample.grade > 0.5)
                         && is_in_a_box(choice, boxes, &sample)
                         && faces_a_way(request, least_cosine, sample.normal);
        sample.grade = 0;
        if (is_chosen != request->is_inverted)
            samples->items[kept++] = sample;
    }
    samples->count = kept;
}

static bool grade(struct choice *choice, struct samples *samples, struct error *err)
{
    double least = INFINITY;
    double most = -INFINITY;
    for (size_t i = 0; i < samples->count; i++) {
        const struct sample *sample = &samples->items[i];
        if (!isfinite(sample->grade)) {
            struct xy at = surface_to_model(choice->surface, sample_xy(sample));
            return FAIL_IN(err, stack_name(choice->field),
                           "has no value at %.5g, %.5g, %.5g; it must cover the textured surface",
                           at.x, at.y, sample_z(choice->surface, sample));
        }
        least = MIN(least, sample->grade);
        most = MAX(most, sample->grade);
    }
    double *range = choice->range;
    if (isnan(range[0])) {
        if (least == most)
            return FAIL_IN(
                err, stack_name(choice->field),
                "is %g all over the textured surface, so it grades nothing; give --range", least);
        range[0] = least;
        range[1] = most;
    }
    for (size_t i = 0; i < samples->count; i++) {
        double share = (samples->items[i].grade - range[0]) / (range[1] - range[0]);
        samples->items[i].grade = (float)CLAMP(share, 0, 1);
    }
    return true;
}

bool choice_apply(struct choice *choice, struct samples *samples, struct error *err)
{
    if (choice->inside && !look_up(choice->inside, choice->surface, 0, samples, err))
        return false;
    keep_wanted(choice, samples);
    return !choice->field
           || (look_up(choice->field, choice->surface, 1, samples, err)
               && grade(choice, samples, err));
}

void choice_free(struct choice *choice)
{
    stack_reader_free(choice->inside);
    stack_reader_free(choice->field);
}
