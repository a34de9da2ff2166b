#include "octree/plan.h"

#include <math.h>
#include <stdio.h>

#include "base/array.h"
#include "base/number.h"
#include "morph/brush.h"

static bool count_pixels(double width, double pitch, int *pixels, struct error *err)
{
    double count = round(width / pitch);
    if (count < 1 || count > GRID_LONGEST_SIDE || fabs(width / pitch - count) > GRID_TOLERANCE)
        return FAIL(err,
                    "the finest element, %g wide, is not a whole number of pixels of %g; slice "
                    "with --pixel %.9g",
                    width, pitch, width / ceil(width / pitch));
    *pixels = (int)count;
    return true;
}

/* A width of 0 stands for one pixel. */
static bool size_levels(struct octree_plan *plan, double width, struct error *err)
{
    const struct grid *grid = &plan->first.grid;
    int columns = 1;
    int rows = 1;
    if (width > 0
        && !(count_pixels(width, grid->dx, &columns, err)
             && count_pixels(width, grid->dy, &rows, err)))
        return false;
    for (int index = 0; index < plan->level_count; index++) {
        struct octree_level *level = &plan->levels[index];
        level->columns = columns << index;
        level->rows = rows << index;
        level->layers = 1 << index;
        level->limit = INFINITY;
        snprintf(level->tool.name, sizeof level->tool.name, "level%d", index);
        level->tool.width = number_tidy(fmin(level->columns * grid->dx, level->rows * grid->dy));
        level->tool.height = number_tidy(level->layers * plan->first.dz);
    }
    return true;
}

static bool check_count(const char *option, int count, const struct octree_plan *plan,
                        struct error *err)
{
    int needed = plan->level_count - 1;
    return count <= 1 || count == needed
           || FAIL_MISUSE(err,
                          "--%s has %d values; give one, or one for each level above level0, "
                          "which makes %d",
                          option, count, needed);
}

static bool set_depths(const struct octree_request *request, int most_layers,
                       struct octree_plan *plan, struct error *err)
{
    for (int index = 1; request->depth_count > 0 && index < plan->level_count; index++) {
        struct octree_level *level = &plan->levels[index];
        struct length depth = request->depths[MIN(index, request->depth_count) - 1];
        level->depth = number_tidy(length_in(depth, plan->first.unit));
        level->reach = MIN(radius_in_steps(level->depth, plan->first.dz), most_layers);
        if (level->depth < level[-1].depth)
            return FAIL_MISUSE(err,
                               "--depth falls from %g to %g; list level1 first, the deepest last",
                               level[-1].depth, level->depth);
    }
    return true;
}

bool octree_plan(const struct octree_request *request, const struct layer *first, int most_layers,
                 struct octree_plan *plan, struct error *err)
{
    *plan = (struct octree_plan){ .first = *first,
                                  .level_count = request->levels,
                                  .has_stress = request->stress_path };
    double width = request->finest.is_given ? length_in(request->finest, first->unit) : 0;
    return check_count("depth", request->depth_count, plan, err)
           && check_count("limit", request->limit_count, plan, err) && size_levels(plan, width, err)
           && set_depths(request, most_layers, plan, err);
}

bool octree_limits_need_peak(const struct octree_request *request)
{
    bool has_percent = false;
    for (int i = 0; i < request->limit_count; i++)
        has_percent |= request->limits[i].is_percent;
    return has_percent || request->limit_count == 0;
}

/* With no limits given, the range up to the peak is cut into equal parts, one for each level. */
bool octree_plan_limits(const struct octree_request *request, double peak, struct octree_plan *plan,
                        struct error *err)
{
    for (int index = 1; index < plan->level_count; index++) {
        struct octree_level *level = &plan->levels[index];
        level->limit = peak * (plan->level_count - index) / plan->level_count;
        if (request->limit_count > 0) {
            struct octree_limit limit = request->limits[MIN(index, request->limit_count) - 1];
            level->limit = limit.is_percent ? peak * limit.value / 100 : limit.value;
        }
        if (level->limit > level[-1].limit)
            return FAIL_MISUSE(err,
                               "--limit rises from %g to %g; list level1 first, the lowest last",
                               level[-1].limit, level->limit);
    }
    return true;
}
