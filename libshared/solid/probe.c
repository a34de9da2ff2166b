#include "solid/probe.h"

#include <stdlib.h>

#include "base/array.h"

enum {
    MOST_ENTRIES_PER_TRIANGLE = 16
};

struct cell_range {
    int low[3]; /* by axis; x is not used */
    int high[3];
};

static int cell_of(const struct probe *probe, const double point[3], int axis)
{
    double size = box_size(&probe->bounds, axis);
    double share = size > 0 ? (point[axis] - probe->bounds.low[axis]) / size : 0;
    return (int)CLAMP(share * probe->cells_per_side, 0, probe->cells_per_side - 1);
}

static struct cell_range cells_of(const struct probe *probe, size_t triangle)
{
    struct box box = box_empty();
    for (int corner = 0; corner < 3; corner++)
        box_include(&box, probe->mesh->vertices[probe->mesh->triangles[triangle][corner]]);
    struct cell_range range = { 0 };
    for (int axis = 1; axis < 3; axis++) {
        range.low[axis] = cell_of(probe, box.low, axis);
        range.high[axis] = cell_of(probe, box.high, axis);
    }
    return range;
}

static size_t count_entries(const struct probe *probe)
{
    size_t count = 0;
    for (size_t triangle = 0; triangle < probe->mesh->triangle_count; triangle++) {
        struct cell_range range = cells_of(probe, triangle);
        count += (size_t)(range.high[1] - range.low[1] + 1) * (range.high[2] - range.low[2] + 1);
    }
    return count;
}

/* First counts into each cell's start, and then fills each cell from its end backwards. */
static void visit_cells(struct probe *probe, bool fills)
{
    for (uint32_t triangle = 0; triangle < probe->mesh->triangle_count; triangle++) {
        struct cell_range range = cells_of(probe, triangle);
        for (int z = range.low[2]; z <= range.high[2]; z++) {
            for (int y = range.low[1]; y <= range.high[1]; y++) {
                size_t *start = &probe->cell_starts[(size_t)z * probe->cells_per_side + y];
                if (fills)
                    probe->triangles[--*start] = triangle;
                else
                    ++*start;
            }
        }
    }
}

bool probe_build(struct probe *probe, const struct mesh *mesh, struct error *err)
{
    probe->mesh = mesh;
    probe->bounds = mesh_bounds(mesh);
    probe->cells_per_side = (int)sqrt((double)mesh->triangle_count) / 2 + 1;
    size_t entry_count;
    while ((entry_count = count_entries(probe)) > MOST_ENTRIES_PER_TRIANGLE * mesh->triangle_count)
        probe->cells_per_side /= 2;

    size_t cell_count = (size_t)probe->cells_per_side * probe->cells_per_side;
    probe->cell_starts = array_new(cell_count + 1, sizeof *probe->cell_starts);
    probe->triangles = array_new(entry_count, sizeof *probe->triangles);
    if (!probe->cell_starts || !probe->triangles)
        return FAIL_MEMORY(err);
    visit_cells(probe, false);
    for (size_t cell = 1; cell <= cell_count; cell++)
        probe->cell_starts[cell] += probe->cell_starts[cell - 1];
    visit_cells(probe, true);
    return true;
}

const uint32_t *probe_candidates(const struct probe *probe, const double point[3], size_t *count)
{
    size_t cell =
        (size_t)cell_of(probe, point, 2) * probe->cells_per_side + cell_of(probe, point, 1);
    *count = probe->cell_starts[cell + 1] - probe->cell_starts[cell];
    return probe->triangles + probe->cell_starts[cell];
}

int probe_crossing(const struct probe *probe, const double point[3], uint32_t triangle)
{
    /* The triangle's section at the point's z, each edge taken upwards so that neighbours agree. */
    const uint32_t *corners = probe->mesh->triangles[triangle];
    double ends[2][2] = { 0 };
    bool is_cut = false;
    for (int side = 0; side < 3; side++) {
        const double *from = probe->mesh->vertices[corners[side]];
        const double *to = probe->mesh->vertices[corners[(side + 1) % 3]];
        bool rises = to[2] > point[2];
        if ((from[2] > point[2]) == rises)
            continue;
        const double *low = rises ? from : to;
        const double *high = rises ? to : from;
        double share = (point[2] - low[2]) / (high[2] - low[2]);
        for (int axis = 0; axis < 2; axis++)
            ends[rises][axis] = low[axis] - point[axis] + share * (high[axis] - low[axis]);
        is_cut = true;
    }
    if (!is_cut || (ends[0][1] > 0) == (ends[1][1] > 0))
        return 0;
    double x = ends[0][0] + (ends[1][0] - ends[0][0]) * ends[0][1] / (ends[0][1] - ends[1][1]);
    if (x <= 0)
        return 0;
    return ends[1][1] > 0 ? 1 : -1;
}

void probe_free(struct probe *probe)
{
    free(probe->cell_starts);
    free(probe->triangles);
    *probe = (struct probe){ 0 };
}
