/*
 * An opening, changed in three ways. Gaps use its dual.
 *
 * It runs on voxels of half the size, since a disc centred on a pixel is an odd number of pixels
 * wide and cannot tell a wall of 5 from one of 6.
 *
 * The dilation reaches further than the erosion, as far as the tip of a right-angled corner, so
 * that corners leave no crumbs.
 *
 * That reach would hide a short pin or neck, however thin. So it is all done again at smaller
 * sizes, where corners look the same but the pin does not.
 */
#include "check/narrow.h"

#include <stdlib.h>

#include "base/array.h"
#include "check/halves.h"
#include "morph/operation.h"
#include "raster/combine.h"

/* In pitches. */
#define LEAST_SIZE (2 - GRID_TOLERANCE)
#define STAIRCASE_SLACK 1.5

#define SCALE_RATIO 3.0

enum {
    MOST_SCALES = 8
};

struct narrow {
    const struct tape *solid;
    struct layer first;
    bool finds_gaps;
    int page;
    struct scale {
        struct flow *flow;
        struct page newest;
        bool has_begun;
        bool is_end;
    } scales[MOST_SCALES];
    int scale_count;
    struct runs mask;
    struct runs shaped;
    struct runs spare;
};

static double coarsest_pitch(const struct layer *layer, bool is_3d)
{
    return fmax(fmax(layer->grid.dx, layer->grid.dy), is_3d ? layer->dz : 0);
}

bool narrow_check_size(const struct layer *first, const struct check_request *request,
                       struct error *err)
{
    double size = length_in(request->size, first->unit);
    double pitch = coarsest_pitch(first, request->is_3d);
    return size >= LEAST_SIZE * pitch
           || FAIL(err, "a size of %g %s is under two %s; give %g or more, or slice more finely",
                   size, unit_name(first->unit), request->is_3d ? "voxels" : "pixels", 2 * pitch);
}

bool narrow_open(struct narrow **narrow, const struct tape *solid, const struct layer *first,
                 const struct check_request *request, bool finds_gaps, struct error *err)
{
    struct narrow *made = *narrow = calloc(1, sizeof *made);
    if (!made)
        return FAIL_MEMORY(err);
    *made = (struct narrow){ .solid = solid, .first = *first, .finds_gaps = finds_gaps };
    bool is_3d = request->is_3d;
    double pitch = coarsest_pitch(first, is_3d);
    double size = length_in(request->size, first->unit);
    while (size >= LEAST_SIZE * pitch && made->scale_count < MOST_SCALES) {
        double radius = (size - pitch) / 2;
        double reach = radius * sqrt(is_3d ? 3 : 2) + STAIRCASE_SLACK * pitch;
        struct flow **flow = &made->scales[made->scale_count++].flow;
        if (!halves_flow(flow, solid, first, is_3d, err)
            || !flow_apply(flow, finds_gaps ? OPERATION_DILATE : OPERATION_ERODE, radius, is_3d,
                           err)
            || !flow_apply(flow, finds_gaps ? OPERATION_ERODE : OPERATION_DILATE, reach, is_3d,
                           err))
            return false;
        size /= SCALE_RATIO;
    }
    return true;
}

/* Pulls the first page whose centre lies in the layer that is being searched. */
static bool advance(const struct narrow *narrow, struct scale *scale, struct error *err)
{
    double bottom = narrow->first.z + (narrow->page - 0.5) * narrow->first.dz;
    while (!scale->is_end && (!scale->has_begun || scale->newest.layer.z < bottom)) {
        scale->has_begun = true;
        if (!scale->flow->next(scale->flow, &scale->newest, &scale->is_end, err))
            return false;
    }
    return !scale->is_end || FAIL(err, "the search for narrow places ended early");
}

bool narrow_next(struct narrow *narrow, struct runs *found, struct error *err)
{
    for (int i = 0; i < narrow->scale_count; i++) {
        struct scale *scale = &narrow->scales[i];
        if (!advance(narrow, scale, err))
            return false;
        if (!halves_sample(&scale->newest, &narrow->first.grid, i == 0 ? &narrow->shaped : found))
            return FAIL_MEMORY(err);
        if (i == 0)
            continue;
        if (!runs_combine(&narrow->shaped, found, narrow->finds_gaps ? COMBINE_OR : COMBINE_AND,
                          &narrow->spare))
            return FAIL_MEMORY(err);
        runs_swap(&narrow->shaped, &narrow->spare);
    }
    if (!tape_read(narrow->solid, narrow->page++, &narrow->mask, err))
        return false;
    const struct runs *larger = narrow->finds_gaps ? &narrow->shaped : &narrow->mask;
    const struct runs *smaller = narrow->finds_gaps ? &narrow->mask : &narrow->shaped;
    return runs_combine(larger, smaller, COMBINE_SUB, found) || FAIL_MEMORY(err);
}

void narrow_free(struct narrow *narrow)
{
    if (!narrow)
        return;
    for (int i = 0; i < narrow->scale_count; i++) {
        flow_free(narrow->scales[i].flow);
        page_free(&narrow->scales[i].newest);
    }
    runs_free(&narrow->mask);
    runs_free(&narrow->shaped);
    runs_free(&narrow->spare);
    free(narrow);
}
