#include "octree/report.h"

#include <math.h>

#include "base/json.h"
#include "base/number.h"

/* The octree with only its first `count` levels: since they nest, the last takes all the rest. */
struct census {
    int count;
    double elements[OCTREE_MOST_LEVELS];
    double volumes[OCTREE_MOST_LEVELS];
    double shares[OCTREE_MOST_LEVELS];
    double all_elements;
    double volume;
};

static struct census take_census(const struct octree_plan *plan, const uint64_t *voxels, int count)
{
    struct census census = { .count = count };
    double voxel_volume = plan->first.grid.dx * plan->first.grid.dy * plan->first.dz;
    double all_voxels = 0;
    for (int index = 0; index < plan->level_count; index++)
        all_voxels += (double)voxels[index];
    double rest = all_voxels;
    for (int index = 0; index < count; index++) {
        const struct octree_level *level = &plan->levels[index];
        double own = index + 1 < count ? (double)voxels[index] : rest;
        rest -= own;

        /* Only level0, where it is wider than a pixel, can have part of an element. */
        census.elements[index] = ceil(own / ((double)level->columns * level->rows * level->layers));
        census.volumes[index] = number_tidy(own * voxel_volume);
        census.shares[index] = own / all_voxels;
        census.all_elements += census.elements[index];
    }
    census.volume = number_tidy(all_voxels * voxel_volume);
    return census;
}

static void write_json(const struct octree_plan *plan, const uint64_t *voxels, struct bytes *out)
{
    struct census whole = take_census(plan, voxels, plan->level_count);
    double uniform = take_census(plan, voxels, 1).all_elements;
    struct json json = { .out = out };
    json_open_object(&json, NULL);
    json_string(&json, "unit", unit_name(plan->first.unit));
    json_number(&json, "volume", whole.volume);
    json_number(&json, "elements", whole.all_elements);
    json_number(&json, "uniform_elements", uniform);
    json_number(&json, "element_ratio", whole.all_elements / uniform);
    json_open_array(&json, "levels");
    for (int index = 0; index < plan->level_count; index++) {
        const struct octree_level *level = &plan->levels[index];
        json_open_object(&json, NULL);
        json_string(&json, "tool", level->tool.name);
        json_number(&json, "width", level->tool.width);
        json_number(&json, "height", level->tool.height);
        json_number(&json, "depth", level->depth);
        json_number(&json, "limit", level->limit);
        json_number(&json, "elements", whole.elements[index]);
        json_number(&json, "volume", whole.volumes[index]);
        json_number(&json, "share", whole.shares[index]);
        json_close_object(&json);
    }
    json_close_array(&json);
    json_open_array(&json, "by_level_count");
    for (int count = 1; count <= plan->level_count; count++) {
        struct census census = take_census(plan, voxels, count);
        json_open_object(&json, NULL);
        json_number(&json, "levels", count);
        json_numbers(&json, "shares", census.shares, count);
        json_number(&json, "element_ratio", census.all_elements / uniform);
        json_close_object(&json);
    }
    json_close_array(&json);
    json_close_object(&json);
}

static void write_levels(const struct octree_plan *plan, const struct census *census,
                         struct bytes *out)
{
    const char *unit = unit_name(plan->first.unit);
    bytes_printf(out, "Lengths in %s, volumes in %s^3\n", unit, unit);
    bytes_printf(out, "%-7s %9s %9s %9s %9s %13s %12s %8s\n", "tool", "width", "height", "depth",
                 "limit", "elements", "volume", "share");
    for (int index = plan->level_count - 1; index >= 0; index--) {
        const struct octree_level *level = &plan->levels[index];
        bytes_printf(out, "%-7s %9.5g %9.5g %9.5g ", level->tool.name, level->tool.width,
                     level->tool.height, level->depth);
        if (isfinite(level->limit))
            bytes_printf(out, "%9.4g", level->limit);
        else
            bytes_printf(out, "%9s", "-");
        bytes_printf(out, " %13.0f %12.6g %7.2f%%\n", census->elements[index],
                     census->volumes[index], 100 * census->shares[index]);
    }
    bytes_printf(out, "%-47s %13.0f %12.6g %7.2f%%\n", "all", census->all_elements, census->volume,
                 100.0);
}

/* The paper's Table 1, with the ratio of its Table 2 in the last column. */
static void write_level_counts(const struct octree_plan *plan, const uint64_t *voxels,
                               struct bytes *out)
{
    bytes_append_text(out, "\nShares of the volume, and elements against one level's\nlevels ");
    for (int index = plan->level_count - 1; index >= 0; index--)
        bytes_printf(out, " %8s", plan->levels[index].tool.name);
    bytes_append_text(out, "  elements\n");
    double uniform = take_census(plan, voxels, 1).all_elements;
    for (int count = 1; count <= plan->level_count; count++) {
        struct census census = take_census(plan, voxels, count);
        bytes_printf(out, "%-*d", 7 + 9 * (plan->level_count - count), count);
        for (int index = count - 1; index >= 0; index--)
            bytes_printf(out, " %7.2f%%", 100 * census.shares[index]);
        bytes_printf(out, " %8.2f%%\n", 100 * census.all_elements / uniform);
    }
}

void octree_report(const struct octree_plan *plan, const uint64_t *voxels, bool is_json,
                   struct bytes *out)
{
    if (is_json) {
        write_json(plan, voxels, out);
        return;
    }
    struct census census = take_census(plan, voxels, plan->level_count);
    write_levels(plan, &census, out);
    write_level_counts(plan, voxels, out);
}
