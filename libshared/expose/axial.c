#include "expose/axial.h"

#include "base/budget.h"
#include "base/number.h"
#include "expose/axial_vial.h"
#include "expose/pile.h"
#include "stack/layering.h"
#include "stack/sinogram.h"

struct printing {
    struct vial vial;
    const struct lattice *lattice;
    const struct reporter *reporter;
    struct layer origin; /* layer 0 of the dose */
    int first_layer;
    int next_layer;
    int end_layer;
    bool wants_dose;
    struct stack_writer *writer; /* for the dose */
    struct pile *pile;           /* for the solid */
    bool cures;
    bool touches_wall;
};

struct batch_item {
    struct batch batch;
    struct page pages[LANES];
    struct sheet sheets[LANES];
};

struct batch_workspace {
    struct vial_workspace vial;
    struct bytes solids;
};

bool axial_check_request(const struct expose_request *request, const struct machine *machine,
                         struct error *err)
{
    if (request->keeps_position)
        return FAIL_MISUSE(err, "--keep-position does not apply to an axial printer, whose vial is "
                                "centred on the part");
    if (request->keeps_grey || request->shape >= 0)
        return FAIL_MISUSE(err, "--%s does not apply to an axial printer",
                           request->keeps_grey ? "grey" : "profile");
    return chemistry_check(&request->axial, machine, err);
}

/* The point of the lattice that lies on the axis at h = 0. That is between two layers. */
static void find_middle(const struct lattice *lattice, double middle[3])
{
    const struct box *bounds = &lattice->bounds;
    middle[0] = middle[1] = middle[2] = 0;
    if (lattice->layer_count == 0)
        return;
    middle[0] = box_middle(bounds, 0);
    middle[1] = box_middle(bounds, 1);
    middle[2] = sinogram_middle_z(&lattice->origin, bounds);
}

/* The dose is on the --like stack's voxels. All else covers the vial, as far as it is lit. */
static bool place_vial(struct printing *printing, struct error *err)
{
    const struct lattice *lattice = printing->lattice;
    const struct grid *grid = &lattice->origin.grid;
    struct vial *vial = &printing->vial;
    double mm = unit_convert(1, lattice->origin.unit, UNIT_MM);
    double middle[3];
    find_middle(lattice, middle);
    vial->radius = vial->reel->job.machine->axial.optics.vial / 2;
    vial->grid = (struct grid){ .x0 = (grid->x0 - middle[0]) * mm,
                                .y0 = (grid->y0 - middle[1]) * mm,
                                .dx = grid->dx * mm,
                                .dy = grid->dy * mm };
    vial->first_h = (lattice->origin.z - middle[2]) * mm;
    vial->dz = lattice->origin.dz * mm;
    if (printing->wants_dose && lattice->layer_count > 0) {
        vial->extent = (struct extent){ 0, 0, grid->width, grid->height };
        printing->end_layer = lattice->layer_count;
        return true;
    }
    if (window_size(&vial->reel->lit, 0) == 0)
        return lattice->layer_count > 0 || FAIL(err, "it sends no light into the vial");

    double u[2];
    double h[2];
    lighting_reach(vial->reel, u, h);
    double radius = vial->radius / mm;
    const struct box lit = { { middle[0] - radius, middle[1] - radius, middle[2] + h[0] / mm },
                             { middle[0] + radius, middle[1] + radius, middle[2] + h[1] / mm } };
    if (!lattice_check_room(lattice, &lit, err))
        return false;
    vial->extent = (struct extent){ first_voxel_from(lattice_column(lattice, lit.low[0])),
                                    first_voxel_from(lattice_row(lattice, lit.high[1])),
                                    first_voxel_from(lattice_column(lattice, lit.high[0])),
                                    first_voxel_from(lattice_row(lattice, lit.low[1])) };
    printing->first_layer = -first_voxel_from(-lattice_layer(lattice, lit.low[2])) + 1;
    printing->end_layer = first_voxel_from(lattice_layer(lattice, lit.high[2]));
    printing->next_layer = printing->first_layer;
    return (vial->extent.left < vial->extent.right && vial->extent.top < vial->extent.bottom
            && printing->first_layer < printing->end_layer)
           || FAIL(err, "it lights no voxel's centre; sample it with a smaller pixel or layer");
}

static bool fetch_batch(void *context, void *untyped, bool *is_end, struct error *err)
{
    (void)err;
    struct printing *printing = context;
    struct batch *batch = &((struct batch_item *)untyped)->batch;
    batch->first_layer = printing->next_layer;
    batch->count = MIN(LANES, printing->end_layer - printing->next_layer);
    printing->next_layer += batch->count;
    *is_end = batch->count == 0;
    return true;
}

static bool dose_batch(const void *context, void *untyped, void *workspace, struct error *err)
{
    const struct printing *printing = context;
    struct batch_item *item = untyped;
    struct batch_workspace *work = workspace;
    for (int lane = 0; lane < item->batch.count; lane++) {
        struct layer layer = layer_stepped(&printing->origin, item->batch.first_layer + lane);
        if (!page_reset(&item->pages[lane], &layer, err))
            return false;
        item->batch.responses[lane] = item->pages[lane].values;
    }
    return vial_expose(&printing->vial, &item->batch, &work->vial, err);
}

static bool cure_batch(const void *context, void *untyped, void *workspace, struct error *err)
{
    const struct printing *printing = context;
    const struct grid *grid = &printing->origin.grid;
    struct batch_item *item = untyped;
    struct batch *batch = &item->batch;
    struct batch_workspace *work = workspace;
    size_t area = (size_t)grid->width * grid->height;
    uint8_t *solids = bytes_reserve(&work->solids, area * batch->count);
    if (!solids)
        return FAIL_MEMORY(err);
    for (int lane = 0; lane < batch->count; lane++)
        batch->solids[lane] = solids + lane * area;
    if (!vial_expose(&printing->vial, batch, &work->vial, err))
        return false;
    for (int lane = 0; lane < batch->count; lane++) {
        struct sheet *sheet = &item->sheets[lane];
        sheet->left = printing->vial.extent.left;
        sheet->top = printing->vial.extent.top;
        sheet->first_layer = batch->first_layer + lane;
        sheet->layer_count = 1;
        bool ok = runs_reset(&sheet->runs, grid->width, grid->height);
        for (int y = 0; ok && y < grid->height; y++)
            ok = runs_add_pixels(&sheet->runs, batch->solids[lane] + (size_t)y * grid->width);
        if (!ok)
            return FAIL_MEMORY(err);
    }
    return true;
}

static bool deliver_batch(void *context, void *untyped, struct error *err)
{
    struct printing *printing = context;
    struct batch_item *item = untyped;
    const struct batch *batch = &item->batch;
    printing->cures |= batch->cures;
    printing->touches_wall |= batch->touches_wall;
    bool ok = true;
    for (int lane = 0; ok && lane < batch->count; lane++)
        ok = printing->wants_dose ? stack_write(printing->writer, &item->pages[lane], err)
                                  : pile_add(printing->pile, &item->sheets[lane], err);
    if (!printing->wants_dose)
        report_progress(printing->reporter,
                        batch->first_layer + batch->count - printing->first_layer,
                        printing->end_layer - printing->first_layer);
    return ok;
}

static void free_item(void *untyped)
{
    struct batch_item *item = untyped;
    for (int lane = 0; lane < LANES; lane++) {
        page_free(&item->pages[lane]);
        runs_free(&item->sheets[lane].runs);
    }
}

static void free_workspace(void *untyped)
{
    struct batch_workspace *work = untyped;
    vial_workspace_free(&work->vial);
    bytes_free(&work->solids);
}

static bool run_batches(struct printing *printing, struct error *err)
{
    const struct conveyor conveyor = { .context = printing,
                                       .item_size = sizeof(struct batch_item),
                                       .workspace_size = sizeof(struct batch_workspace),
                                       .fetch = fetch_batch,
                                       .work = printing->wants_dose ? dose_batch : cure_batch,
                                       .deliver = deliver_batch,
                                       .free_item = free_item,
                                       .free_workspace = free_workspace };
    /* A thread has two items of pages, each of which is also packed. */
    double voxel_bytes = printing->wants_dose ? 4 * sizeof(float) : 1;
    double voxels = (double)printing->origin.grid.width * printing->origin.grid.height * LANES;
    return budget_run(&conveyor, budget_default(),
                      lighting_bytes(printing->vial.reel) + voxels * voxel_bytes, err);
}

static bool write_dose(struct printing *printing, const struct destination *destination,
                       struct error *err)
{
    struct stack_header header = { .bounds = printing->lattice->bounds,
                                   .most_pages = printing->end_layer - printing->first_layer };
    if (printing->lattice->layer_count == 0) {
        header.bounds = layer_box(&printing->origin);
        header.bounds.low[2] = number_tidy(printing->first_layer * printing->origin.dz);
        header.bounds.high[2] = number_tidy(printing->end_layer * printing->origin.dz);
    }
    if (!stack_create(&printing->writer, destination, &header, err) || !run_batches(printing, err)
        || !stack_commit(printing->writer, err))
        return false;
    if (!printing->cures)
        report_warning(printing->reporter, "%s: it cures no voxel", printing->vial.reel->job.name);
    return true;
}

static bool write_solid(struct printing *printing, const struct destination *destination,
                        struct error *err)
{
    return pile_open(&printing->pile, printing->lattice, err) && run_batches(printing, err)
           && pile_write(printing->pile, printing->vial.reel->job.name, destination, err);
}

bool axial_expose(const struct reel *reel, const struct lattice *lattice,
                  const struct expose_request *request, const struct destination *destination,
                  struct error *err)
{
    struct printing printing = {
        .vial = { .reel = reel, .chemistry = chemistry_of(&request->axial, reel) },
        .lattice = lattice,
        .reporter = destination->reporter,
        .origin = lattice->origin,
        .wants_dose = request->axial.wants_dose,
    };
    struct vial *vial = &printing.vial;
    if (!place_vial(&printing, err)) {
        error_name_file(err, reel->job.name);
        return false;
    }
    const struct grid *grid = &lattice->origin.grid;
    printing.origin.kind = KIND_FIELD;
    printing.origin.grid =
        grid_padded(grid, -vial->extent.left, -vial->extent.top, vial->extent.right - grid->width,
                    vial->extent.bottom - grid->height);

    const char *insert_path = request->axial.insert_path;
    bool ok =
        (!insert_path
         || insert_read(&vial->insert, insert_path, lattice, &vial->grid, 2 * vial->radius, err))
        && turn_plan(&vial->turn, reel, err)
        && (printing.wants_dose ? write_dose(&printing, destination, err)
                                : write_solid(&printing, destination, err));
    if (ok && printing.touches_wall)
        report_warning(printing.reporter,
                       "%s: the cure touches the vial's wall, and will stick to it",
                       reel->job.name);
    stack_writer_free(printing.writer);
    pile_free(printing.pile);
    insert_free(&vial->insert);
    turn_free(&vial->turn);
    return ok;
}
