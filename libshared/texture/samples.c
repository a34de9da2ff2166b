#include "texture/samples.h"

#include <stdlib.h>
#include <string.h>

#include "base/conveyor.h"

#define GOLDEN 0.6180339887498949

/* In pixels. */
#define ROUGH_REACH 4
#define SLOPE_HEIGHT 6 /* over which a slope is measured, each way */
#define LEDGE 3        /* a shift that differs by more between up and down is a step in the wall */

enum {
    MOST_SLOPE_LAYERS = 12,
    LAYERS_PER_BATCH = 64,
    FEWEST_SAMPLES = 50000
};

/* How far the wall moves outwards for each unit that it rises. False if it does not go on. */
static bool find_lean(struct walls *walls, int layer, int steps, struct xy at, struct xy outward,
                      double most_lean, double *lean)
{
    double height = steps * walls->surface->rise;
    double grain = walls->surface->grain;
    double reach = height * most_lean + grain;
    double up = wall_exit(walls_layer(walls, layer + steps), at, outward, -reach, reach);
    double down = -wall_exit(walls_layer(walls, layer - steps), at, outward, -reach, reach);
    if (fabs(up - down) <= LEDGE * grain)
        *lean = (up + down) / 2 / height;
    else
        *lean = (isnan(down) || fabs(up) < fabs(down) ? up : down) / height;
    return !isnan(*lean);
}

bool sample_take(struct walls *walls, int layer, struct contact contact, double least_slope,
                 struct sample *sample)
{
    const struct sliced_surface *surface = walls->surface;
    struct xy outward =
        wall_rough_normal(walls_layer(walls, layer), contact, ROUGH_REACH * surface->grain);
    double most_lean = 1 / tan(least_slope * DEGREE);
    int steps = (int)fmin(ceil(SLOPE_HEIGHT * surface->grain / surface->rise), MOST_SLOPE_LAYERS);
    double lean = 0;
    bool is_known = surface->count == 1;

    /* The rim of a thin plate has no wall that far above or below it. */
    for (; !is_known && steps > 0; steps /= 2)
        is_known = find_lean(walls, layer, steps, contact.at, outward, most_lean, &lean);
    if (!is_known || fabs(lean) > most_lean)
        return false;
    double sine = 1 / sqrt(1 + lean * lean);
    *sample = (struct sample){
        .at = { (float)contact.at.x, (float)contact.at.y, (float)(layer * surface->rise) },
        .normal = { (float)(outward.x * sine), (float)(outward.y * sine), (float)(-lean * sine) },
        .area = (float)(surface->rise / sine),
    };
    return true;
}

struct sampling {
    const struct sliced_surface *surface;
    double pitch; /* between the samples of a layer */
    double least_slope;
    int next_layer;
    struct samples *all;
};

struct batch {
    int first_layer;
    struct samples samples;
};

/*
 * Samples lie where an edge crosses a set of lines, which moves on by the golden ratio with each
 * layer. That makes an even lattice of them on a wall, wherever each outline happens to begin.
 */
static bool sample_edge(const struct sampling *sampling, struct walls *walls, int layer,
                        const struct edge *edge, struct samples *samples)
{
    bool runs_along_x = fabs(edge->direction.x) >= fabs(edge->direction.y);
    double from = (runs_along_x ? edge->from.x : edge->from.y) / sampling->pitch - layer * GOLDEN;
    double to = (runs_along_x ? edge->to.x : edge->to.y) / sampling->pitch - layer * GOLDEN;
    for (long line = (long)ceil(MIN(from, to)); (double)line < MAX(from, to); line++) {
        if (!ARRAY_RESERVE(samples->items, samples->capacity, samples->count + 1))
            return false;
        struct xy at = xy_mix(edge->from, edge->to, ((double)line - from) / (to - from));
        struct sample *sample = &samples->items[samples->count];
        if (sample_take(walls, layer, (struct contact){ edge, at }, sampling->least_slope,
                        sample)) {
            sample->area *= (float)(edge->length / fabs(to - from));
            samples->count++;
        }
    }
    return true;
}

static bool fetch_batch(void *context, void *item, bool *is_end, struct error *err)
{
    (void)err;
    struct sampling *sampling = context;
    ((struct batch *)item)->first_layer = sampling->next_layer;
    *is_end = sampling->next_layer >= sampling->surface->count;
    sampling->next_layer += LAYERS_PER_BATCH;
    return true;
}

static bool sample_batch(const void *context, void *item, void *workspace, struct error *err)
{
    const struct sampling *sampling = context;
    struct batch *batch = item;
    struct walls *walls = workspace;
    walls->surface = sampling->surface;
    batch->samples.count = 0;
    for (int layer = batch->first_layer; layer < batch->first_layer + LAYERS_PER_BATCH; layer++) {
        const struct edges *edges = walls_layer(walls, layer);
        for (size_t i = 0; edges && i < edges->count; i++) {
            if (!sample_edge(sampling, walls, layer, &edges->items[i], &batch->samples))
                return FAIL_MEMORY(err);
        }
    }
    return !walls->has_failed || FAIL_MEMORY(err);
}

static bool keep_batch(void *context, void *item, struct error *err)
{
    struct samples *all = ((struct sampling *)context)->all;
    const struct samples *some = &((struct batch *)item)->samples;
    if (some->count == 0)
        return true;
    if (!ARRAY_RESERVE(all->items, all->capacity, all->count + some->count))
        return FAIL_MEMORY(err);
    memcpy(all->items + all->count, some->items, some->count * sizeof *some->items);
    all->count += some->count;
    return true;
}

static void free_batch(void *item)
{
    free(((struct batch *)item)->samples.items);
}

static void free_walls(void *walls)
{
    walls_free(walls);
}

bool samples_collect(const struct sliced_surface *surface, double area, double least_slope,
                     struct samples *samples, struct error *err)
{
    /* Small jobs can afford more. Where layers are thick, a layer needs no more than a few. */
    double pitch = MAX(area / surface->rise, sqrt(area) / 4);
    pitch = CLAMP(surface->perimeter / FEWEST_SAMPLES, MIN(pitch, 1), pitch);
    struct sampling sampling = {
        .surface = surface,
        .pitch = pitch,
        .least_slope = least_slope,
        .all = samples,
    };
    const struct conveyor conveyor = {
        .context = &sampling,
        .item_size = sizeof(struct batch),
        .workspace_size = sizeof(struct walls),
        .fetch = fetch_batch,
        .work = sample_batch,
        .deliver = keep_batch,
        .free_item = free_batch,
        .free_workspace = free_walls,
    };
    return conveyor_run(&conveyor, err);
}
