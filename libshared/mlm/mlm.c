#include "mlm/mlm.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/array.h"
#include "base/conveyor.h"
#include "base/number.h"
#include "carve/order.h"
#include "mlm/audit.h"
#include "morph/masks.h"
#include "stack/layering.h"

struct mlm {
    const struct mlm_request *request;
    const struct reporter *reporter;
    struct stack_reader *reader;
    struct tools tools;
    struct passes passes;
    struct algebra algebra;
    struct algebra order_algebra; /* for another thread */
    struct sections sections;
    struct carver carver;
    struct order order;
    struct audit audit;
    char keys[128];
};

/* Carves the pass's layers that begin below a height, and first those of other passes that they
 * need. */
static bool carve_below(struct mlm *mlm, int pass_index, double height, struct error *err)
{
    struct pass *pass = &mlm->passes.items[pass_index];
    while (pass_bottom(pass, pass->carved) < height - mlm->carver.z_tolerance) {
        double top = pass_bottom(pass, pass->carved + 1);
        if (!sections_load_below(&mlm->sections, top + mlm->carver.z_tolerance, err))
            return false;
        for (int earlier = 0; earlier < pass_index; earlier++) {
            if (!carve_below(mlm, earlier, top + pass->z_allowance, err))
                return false;
        }
        if (!carver_carve(&mlm->carver, pass, pass_index, err))
            return false;
        pass->carved++;
    }
    return true;
}

/* By bottom, the coarser first. A removal goes by its top, just ahead of what is added on it. */
static int next_to_write(const struct mlm *mlm)
{
    double tolerance = mlm->carver.z_tolerance;
    double lowest = INFINITY;
    int next = 0;
    for (int i = 0; i < mlm->passes.count; i++) {
        const struct pass *pass = &mlm->passes.items[i];
        double height =
            pass_bottom(pass, pass->written + pass->removes) - 2 * tolerance * pass->removes;
        if (height < lowest - tolerance) {
            lowest = height;
            next = i;
        }
    }
    return next;
}

/* Every layer that begins below this height has been written. */
static double front_height(const struct mlm *mlm)
{
    double lowest = INFINITY;
    for (const struct pass *pass = mlm->passes.items; pass < mlm->passes.items + mlm->passes.count;
         pass++)
        lowest = fmin(lowest, pass_bottom(pass, pass->written));
    return lowest;
}

/* The copy keeps its own mask's memory. */
static bool copy_next_layer(struct mlm *mlm, struct carved_layer *copy, struct error *err)
{
    int pass_index = next_to_write(mlm);
    struct pass *pass = &mlm->passes.items[pass_index];
    int index = pass->written++;
    if (!carve_below(mlm, pass_index, pass_bottom(pass, index + 1), err))
        return false;
    const struct carved_layer *layer = mlm->carver.layers;
    while (layer && (layer->pass != pass_index || layer->index != index))
        layer = layer->next;
    if (!layer)
        return FAIL(err, "a carved layer was lost; this is a fault in lithopipe");
    struct runs mask = copy->mask;
    *copy = *layer;
    copy->mask = mask;
    copy->next = NULL;
    return runs_copy(&layer->mask, &copy->mask) || FAIL_MEMORY(err);
}

static bool fetch_layer(void *context, void *layer, bool *is_end, struct error *err)
{
    struct mlm *mlm = context;
    struct sections *sections = &mlm->sections;
    double tallest = mlm->tools.items[0].height;
    double memory = tallest + sections->dz + mlm->audit.surface_error;

    /* An overprinted layer can end above the part, and must be cut back up to there. */
    double overrun = mlm->request->is_subtractive ? tallest : 0;
    *is_end = sections->has_ended && front_height(mlm) >= sections->end * sections->dz + overrun;
    if (*is_end)
        return true;
    if (!copy_next_layer(mlm, layer, err))
        return false;
    double front = front_height(mlm);
    if (!audit_below(&mlm->audit, &mlm->carver, front, err))
        return false;
    sections_forget_before(sections, sections_index(sections, front - 2 * memory));
    layers_forget_below(&mlm->carver.layers, front - 3 * memory);
    report_progress(mlm->reporter, mlm->audit.next_section, sections->flow->most_pages);
    return true;
}

static bool deliver_layer(void *context, void *layer, struct error *err)
{
    struct mlm *mlm = context;
    return order_submit(&mlm->order, layer, err);
}

static void free_layer(void *untyped)
{
    struct carved_layer *layer = untyped;
    runs_free(&layer->mask);
}

/* Each layer depends on those before it, so one thread carves while another orders and writes. */
static bool carve_all(struct mlm *mlm, struct error *err)
{
    const struct conveyor conveyor = {
        .context = mlm,
        .item_size = sizeof(struct carved_layer),
        .fetch = fetch_layer,
        .deliver = deliver_layer,
        .free_item = free_layer,
    };
    return conveyor_run(&conveyor, err) && audit_below(&mlm->audit, &mlm->carver, INFINITY, err)
           && order_finish(&mlm->order, err);
}

static int most_pages(const struct mlm *mlm)
{
    double height =
        stack_header(mlm->reader)->most_pages * mlm->sections.dz + mlm->tools.items[0].height;
    double count = 0;
    for (int i = 0; i < mlm->passes.count; i++)
        count += MOST_PAGES_PER_LAYER * ceil(height / mlm->passes.items[i].tool->height);
    return (int)MIN(count, STACK_MOST_PAGES);
}

static bool prepare(struct mlm *mlm, struct error *err)
{
    const struct mlm_request *request = mlm->request;
    const struct layer *first = stack_first_layer(mlm->reader);
    if (!mlm_choose_tools(request, first->unit, &mlm->tools, err)
        || !passes_plan(request, &mlm->tools, first, &mlm->passes, err))
        return false;

    /* Removal needs room beside the overprint for the whole of its own voxel. */
    double margin =
        request->is_subtractive ? mlm->tools.items[0].width + 2 * mlm->tools.items[1].width : 0;
    if (!grid_dilated(&first->grid, margin, &mlm->algebra.grid, err)
        || !sections_open(&mlm->sections, mlm->reader, request, &mlm->algebra, err))
        return false;

    const struct pass *last = &mlm->passes.items[mlm->passes.count - 1];
    const struct tool *finest = last->tool;
    double z_tolerance = GRID_TOLERANCE * fmin(first->dz, finest->height);
    snprintf(mlm->keys, sizeof mlm->keys, "finest=%sx%s\n", number_format(finest->width).text,
             number_format(finest->height).text);
    mlm->carver = (struct carver){ .algebra = &mlm->algebra,
                                   .sections = &mlm->sections,
                                   .plate_z = layer_box(first).low[2],
                                   .z_tolerance = z_tolerance };
    mlm->order_algebra.grid = mlm->algebra.grid;
    mlm->order = (struct order){
        .algebra = &mlm->order_algebra,
        .unit = first->unit,
        .plate_z = mlm->carver.plate_z,
        .z_tolerance = z_tolerance,
        .keys = mlm->keys,
        .names_action = request->is_subtractive,
        .drops_hanging = request->removes_hanging,
    };
    mlm->audit = (struct audit){ .input = mlm->sections.flow->first,
                                 .finest = last,
                                 .surface_error = length_in(request->surface_error, first->unit) };
    mlm->audit.input.grid = mlm->algebra.grid;
    return true;
}

static bool open_outputs(struct mlm *mlm, const struct destination *destination, struct error *err)
{
    struct stack_header header = *stack_header(mlm->reader);
    struct destination pages = { destination->path, destination->command, NULL };
    struct destination marks = { mlm->request->unreached_path, destination->command, NULL };
    if (marks.path && !stack_create(&mlm->audit.marks, &marks, &header, err))
        return false;
    header.most_pages = most_pages(mlm);
    return stack_create(&mlm->order.writer, &pages, &header, err);
}

static void warn_of(const struct mlm *mlm, const struct tally *tally, const char *verdict,
                    const char *remedy)
{
    tally_warn(tally, stack_name(mlm->reader), mlm->order.unit, verdict, remedy, mlm->reporter);
}

static void warn_of_losses(const struct mlm *mlm)
{
    const struct mlm_request *request = mlm->request;
    stack_warn_of_lost_textures(mlm->reader, mlm->reporter);
    if (mlm->audit.unreached.volume > 0)
        warn_of(mlm, &mlm->audit.unreached,
                request->is_subtractive ? "of overprint is out of every voxel's reach and stays"
                                        : "is out of every voxel's reach and is left out",
                request->unreached_path ? "" : "; --unreached FILE shows it");
    if (mlm->carver.widened.volume > 0)
        warn_of(mlm, &mlm->carver.widened,
                "is narrower than the finest voxel and will print at its width", "");
    if (mlm->order.hanging.volume > 0 && request->removes_hanging)
        warn_of(mlm, &mlm->order.hanging, "hung free and is left out", "");
    else if (mlm->order.hanging.volume > 0)
        warn_of(mlm, &mlm->order.hanging, "hangs free when it is printed",
                "; support it, or use --remove-hanging");
}

bool mlm_carve(const char *stack_path, const struct mlm_request *request,
               const struct destination *destination, struct error *err)
{
    struct mlm mlm = { .request = request, .reporter = destination->reporter };
    if (!stack_open(&mlm.reader, stack_path, err) || !stack_require_whole(mlm.reader, err)) {
        stack_reader_free(mlm.reader);
        return false;
    }
    bool ok = prepare(&mlm, err) && open_outputs(&mlm, destination, err) && carve_all(&mlm, err)
              && (mlm.order.page_count > 0
                  || FAIL(err, "no voxel fits in the part, or none of it is held; check the units"))
              && (!mlm.audit.marks || stack_finish(mlm.audit.marks, err))
              && stack_commit(mlm.order.writer, err)
              && (!mlm.audit.marks || stack_commit(mlm.audit.marks, err));
    if (ok)
        warn_of_losses(&mlm);
    else if (!err->is_misuse)
        error_name_file(err, stack_name(mlm.reader));
    stack_writer_free(mlm.order.writer);
    stack_writer_free(mlm.audit.marks);
    audit_free(&mlm.audit);
    order_free(&mlm.order);
    carver_free(&mlm.carver);
    sections_free(&mlm.sections);
    algebra_free(&mlm.algebra);
    algebra_free(&mlm.order_algebra);
    free(mlm.passes.items);
    stack_reader_free(mlm.reader);
    return ok;
}
