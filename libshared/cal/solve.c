#include "cal/solve.h"

#ifdef __SSE__
#include <xmmintrin.h>
#endif

#include "cal/descent.h"
#include "cal/dose.h"
#include "cal/methods.h"

/* The tails of filters fade into denormal numbers, which x86 takes a hundred times as long over. */
static unsigned flush_denormals(void)
{
#ifdef __SSE__
    unsigned before = _MM_GET_FLUSH_ZERO_MODE();
    _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
    return before;
#else
    return 0;
#endif
}

static void restore_denormals(unsigned before)
{
#ifdef __SSE__
    _MM_SET_FLUSH_ZERO_MODE(before);
#endif
    (void)before;
}

static bool optimise(struct batch *batch, int iterations[LANES], struct error *err)
{
    int method = batch->setup->request->method;
    for (int lane = 0; lane < LANES; lane++)
        iterations[lane] = 0;
    if (!batch_project_part(batch, method == METHOD_BAND, err))
        return false;
    if (method == METHOD_KELLY)
        return optimise_kelly(batch, iterations, err); /* it holds its threshold, and rounds */
    if (!(method == METHOD_BAND ? optimise_band : optimise_osmo)(batch, iterations, err))
        return false;
    float scales[LANES];
    batch_shine(batch, batch->values.at, batch->used);
    dose_best_scales(batch, scales);
    batch_scale_values(batch, scales, true);
    return true;
}

/* The lanes whose worst void is outside what they watched. Leaves the whole vial watched. */
static lane_set shine_everywhere(struct batch *batch, const struct slice_masks *slices,
                                 lane_set everywhere)
{
    struct dose_range whole[LANES];
    struct dose_range near[LANES];
    batch_watch(batch, slices, batch->used);
    batch_play(batch);
    if (everywhere == batch->used)
        return 0;
    batch_watch(batch, slices, everywhere);
    dose_ranges(batch, near);
    batch_watch(batch, slices, batch->used);
    dose_ranges(batch, whole);
    unsigned strays = 0;
    for (int lane = 0; lane < LANES; lane++)
        strays |= (unsigned)(whole[lane].highest_void > near[lane].highest_void) << lane;
    return (lane_set)strays;
}

bool solve_slices(struct batch *batch, const struct cal_setup *setup,
                  const struct slice_masks *slices, int count, int iterations[LANES],
                  struct error *err)
{
    if (!batch_load(batch, setup, slices, count, err))
        return false;
    /* A lens has foci far from the part, and only `band` keeps its light to the part's rays. */
    bool stays_near = setup->request->method == METHOD_BAND && !optics_refracts(&setup->optics);
    lane_set everywhere = stays_near ? 0 : batch->used;
    unsigned denormals = flush_denormals();
    bool ok;
    lane_set strays;
    do {
        batch_watch(batch, slices, everywhere);
        ok = optimise(batch, iterations, err);
        strays = ok ? shine_everywhere(batch, slices, everywhere) : 0;
        everywhere |= strays;
    } while (strays);
    restore_denormals(denormals);
    return ok;
}

double solve_memory(const struct cal_setup *setup)
{
    const struct light_model *light = &setup->light;
    double vectors = setup->request->method == METHOD_BAND ? DESCENT_VECTORS + 1 : 3;
    double tiles = (double)tiling_count(&light->projector.tiling);
    double shades = setup->request->insert_path ? tiles * light->projector.fan_count : 0;
    return shades * sizeof(struct shade)
           + sizeof(struct lanes)
                 * (vectors * light->frames.angles * light->frames.columns
                    + (double)projector_bin_count(&light->projector) + tiles * TILE_PIXELS);
}
