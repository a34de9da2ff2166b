#include "slice/slicer.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/conveyor.h"
#include "slice/ldni.h"
#include "slice/shade.h"
#include "stack/packing.h"

struct slicer {
    const struct mesh *mesh;
    const struct slice_plan *plan;
    int first_layer;
    int end_layer;
    enum page_kind kind;
    struct sweep sweeps[2]; /* with rays along x, and for an LDNI along y */
    int sweep_count;
    struct upright_samples upright;
    struct stack_writer *writer;
    bool has_solid;
    double inverted_length;
};

struct slice {
    int index;
    struct facet_list cuts[2];
    struct page page;
    double inverted_length;
};

struct workspace {
    struct rays rays;
    struct shade_buffers buffers;
};

static bool fetch_slice(void *context, void *item, bool *is_end, struct error *err)
{
    struct slicer *slicer = context;
    struct slice *slice = item;
    slice->index = MAX(slicer->sweeps[0].next_plane, slicer->first_layer);
    *is_end = slice->index == slicer->end_layer;
    for (int axis = 0; !*is_end && axis < slicer->sweep_count; axis++) {
        while (slicer->sweeps[axis].next_plane <= slice->index) {
            if (!sweep_advance(&slicer->sweeps[axis], &slice->cuts[axis], err))
                return false;
        }
    }
    return true;
}

/* The rays along x have been cast already. */
static bool add_samples(const struct slicer *slicer, struct slice *slice, struct rays *rays,
                        struct error *err)
{
    const struct sweep *sweeps = slicer->sweeps;
    bool ok = ldni_add_level(slicer->mesh, &sweeps[0].lattice, rays, &slice->page, err)
              && (rays_cast(&sweeps[1], slice->index, &slice->cuts[1], rays) || FAIL_MEMORY(err))
              && ldni_add_level(slicer->mesh, &sweeps[1].lattice, rays, &slice->page, err);
    const struct layer_samples *upright = &slicer->upright.layers[slice->index];
    for (size_t i = 0; ok && i < upright->count; i++)
        ok = page_add_sample(&slice->page, &upright->items[i], err);
    return ok;
}

static bool make_page(const void *context, void *item, void *scratch, struct error *err)
{
    const struct slicer *slicer = context;
    struct slice *slice = item;
    struct workspace *workspace = scratch;
    struct rays *rays = &workspace->rays;
    struct runs *image = &slice->page.runs;
    struct layer layer = plan_layer(slicer->plan, slicer->kind, slice->index);
    if (!page_reset(&slice->page, &layer, err))
        return false;
    bool ok = rays_cast(&slicer->sweeps[0], slice->index, &slice->cuts[0], rays)
              && (slicer->kind == KIND_GREY ? shade_coverage(rays, &workspace->buffers, image)
                                            : shade_mask(rays, image));
    slice->inverted_length = rays->inverted_length;
    return (ok || FAIL_MEMORY(err))
           && (slicer->kind != KIND_LDNI || add_samples(slicer, slice, rays, err))
           && page_pack(&slice->page, err);
}

static bool write_page(void *context, void *item, struct error *err)
{
    struct slicer *slicer = context;
    const struct slice *slice = item;
    slicer->has_solid |= runs_step_count(&slice->page.runs) > 0;
    slicer->inverted_length += slice->inverted_length;
    return stack_write_packed(slicer->writer, &slice->page, err);
}

static void free_slice(void *item)
{
    struct slice *slice = item;
    free(slice->cuts[0].items);
    free(slice->cuts[1].items);
    page_free(&slice->page);
}

static void free_workspace(void *scratch)
{
    struct workspace *workspace = scratch;
    rays_free(&workspace->rays);
    shade_buffers_free(&workspace->buffers);
}

static bool start_ldni(struct slicer *slicer, struct error *err)
{
    struct lattice lattice = plan_lattice(slicer->plan, 1, 2);
    slicer->kind = KIND_LDNI;
    slicer->sweep_count = 2;
    if (!sweep_start(&slicer->sweeps[1], slicer->mesh, &lattice, err)
        || !ldni_cast_upright(slicer->mesh, slicer->plan, &slicer->upright, err))
        return false;

    /* At worst, every triangle crosses every ray of a page. */
    const struct grid *grid = &slicer->plan->grid;
    size_t most_upright = 0;
    for (int layer = 0; layer < slicer->upright.layer_count; layer++)
        most_upright = MAX(most_upright, slicer->upright.layers[layer].count);
    size_t most =
        most_upright + slicer->mesh->triangle_count * (size_t)(grid->width + grid->height);
    stack_expect_page_size(slicer->writer, (double)most * sizeof(struct surface_sample)
                                               + (double)grid->width * grid->height);
    return true;
}

bool slice_mesh(const struct mesh *mesh, const struct slice_plan *plan,
                const struct slice_style *style, const struct destination *destination,
                double *inverted_voxels, struct error *err)
{
    struct slicer slicer = {
        .mesh = mesh,
        .plan = plan,
        .kind = style->rays_per_row > 1 ? KIND_GREY : KIND_MASK,
        .sweep_count = 1,
    };
    struct lattice lattice = plan_lattice(plan, 0, 2);
    lattice.across.pitch /= style->rays_per_row;
    lattice.across.count *= style->rays_per_row;
    struct stack_header header;
    if (!slab_choose(&style->slab, mesh, plan, &header, &slicer.first_layer, err))
        return false;
    slicer.end_layer = slicer.first_layer + header.most_pages;
    const struct conveyor conveyor = {
        .context = &slicer,
        .item_size = sizeof(struct slice),
        .workspace_size = sizeof(struct workspace),
        .fetch = fetch_slice,
        .work = make_page,
        .deliver = write_page,
        .free_item = free_slice,
        .free_workspace = free_workspace,
    };
    bool ok = stack_create(&slicer.writer, destination, &header, err)
              && sweep_start(&slicer.sweeps[0], mesh, &lattice, err)
              && (!style->keeps_samples || start_ldni(&slicer, err)) && conveyor_run(&conveyor, err)
              && (slicer.has_solid || header.slab_count > 1
                  || FAIL(err, "no voxel is solid: the part is too thin for this pitch; check "
                               "--pixel, --layer, --unit and --scale"))
              && stack_commit(slicer.writer, err);
    *inverted_voxels = slicer.inverted_length / style->rays_per_row;
    stack_writer_free(slicer.writer);
    upright_samples_free(&slicer.upright);
    sweep_free(&slicer.sweeps[0]);
    sweep_free(&slicer.sweeps[1]);
    return ok;
}
