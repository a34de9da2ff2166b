#include "slice/ldni.h"

#include <stdlib.h>

#include "base/array.h"
#include "mesh/vector.h"

typedef bool sample_sink(void *context, int layer, const struct surface_sample *sample,
                         struct error *err);

static struct surface_sample make_sample(const struct mesh *mesh, const struct lattice *lattice,
                                         int64_t depth, uint32_t triangle, int cell[3])
{
    const struct lattice_axis *along = &lattice->along;
    double u = (double)(depth & ~1) / (double)DEPTH_ONE;

    /* A face between two voxels belongs to the one on its solid side. */
    double index = depth_is_exit(depth) ? ceil(u) - 1 : floor(u);
    cell[along->axis] = (int)CLAMP(index, 0, along->count - 1);
    double normal[3];
    mesh_area_vector(mesh, triangle, normal);
    vector_normalise(normal);
    return (struct surface_sample){
        .axis = (float)along->axis,
        .column = (float)cell[0],
        .row = (float)cell[1],
        .depth = (float)((u - cell[along->axis] - 0.5) * along->pitch),
        .normal = { (float)normal[0], (float)normal[1], (float)normal[2] },
    };
}

static bool emit_samples(const struct mesh *mesh, const struct lattice *lattice, int plane,
                         const struct rays *rays, sample_sink *sink, void *context,
                         struct error *err)
{
    uint32_t *triangles = array_new(rays->starts[rays->count], sizeof *triangles);
    if (!triangles)
        return FAIL_MEMORY(err);
    rays_find_triangles(rays, triangles);
    int cell[3] = { 0 };
    cell[lattice->planes.axis] = plane;
    bool ok = true;
    for (int ray = 0; ok && ray < rays->count; ray++) {
        cell[lattice->across.axis] = ray;
        for (size_t i = rays->starts[ray]; ok && i < rays->starts[ray + 1]; i++) {
            bool only_grazes = rays->depths[i] >> 1 == rays->depths[i ^ 1] >> 1;
            if (only_grazes)
                continue;
            struct surface_sample sample =
                make_sample(mesh, lattice, rays->depths[i], triangles[i], cell);
            ok = sink(context, cell[2], &sample, err);
        }
    }
    free(triangles);
    return ok;
}

static bool keep_by_layer(void *context, int layer, const struct surface_sample *sample,
                          struct error *err)
{
    struct layer_samples *samples = &((struct upright_samples *)context)->layers[layer];
    if (!ARRAY_RESERVE(samples->items, samples->capacity, samples->count + 1))
        return FAIL_MEMORY(err);
    samples->items[samples->count++] = *sample;
    return true;
}

bool ldni_cast_upright(const struct mesh *mesh, const struct slice_plan *plan,
                       struct upright_samples *samples, struct error *err)
{
    samples->layers = array_new((size_t)plan->layer_count, sizeof *samples->layers);
    if (!samples->layers)
        return FAIL_MEMORY(err);
    samples->layer_count = plan->layer_count;
    struct lattice lattice = plan_lattice(plan, 2, 1);
    struct sweep sweep = { 0 };
    struct facet_list cut = { 0 };
    struct rays rays = { 0 };
    bool ok = sweep_start(&sweep, mesh, &lattice, err);
    for (int plane = 0; ok && plane < lattice.planes.count; plane++) {
        ok = sweep_advance(&sweep, &cut, err)
             && (rays_cast(&sweep, plane, &cut, &rays) || FAIL_MEMORY(err))
             && emit_samples(mesh, &lattice, plane, &rays, keep_by_layer, samples, err);
    }
    rays_free(&rays);
    free(cut.items);
    sweep_free(&sweep);
    return ok;
}

void upright_samples_free(struct upright_samples *samples)
{
    for (int layer = 0; layer < samples->layer_count; layer++)
        free(samples->layers[layer].items);
    free(samples->layers);
}

static bool keep_on_page(void *page, int layer, const struct surface_sample *sample,
                         struct error *err)
{
    (void)layer;
    return page_add_sample(page, sample, err);
}

bool ldni_add_level(const struct mesh *mesh, const struct lattice *lattice, const struct rays *rays,
                    struct page *page, struct error *err)
{
    return emit_samples(mesh, lattice, 0, rays, keep_on_page, page, err);
}
