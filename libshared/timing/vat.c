#include "timing/vat.h"

#include "carve/recoat.h"
#include "mask/placement.h"
#include "mask/print.h"

static double widest_band(struct vat_job *job)
{
    return fmax(job->widest_band, mask_widest_band(&job->algebra, &job->cured, &job->scratch));
}

/* A layer that had no move up and down waits for the resin instead. */
static void close_layer(struct vat_job *job)
{
    const struct laser_printer *printer = &job->scan.machine->laser;
    if (job->open_layer.dz == 0 || job->is_recoated)
        return;
    double seconds = fmin(recoat_flow_seconds(printer, widest_band(job), job->open_layer.dz),
                          printer->recoat_time);
    job->flow_seconds += seconds;
    job->seconds += seconds;
}

static void gather_cured(struct vat_job *job, const struct page *page)
{
    const struct layer *layer = &page->layer;
    const struct layer *open = &job->open_layer;
    bool is_new = fabs(layer->z - open->z) + fabs(layer->dz - open->dz) > GRID_TOLERANCE * open->dz;
    if (is_new) {
        close_layer(job);
        job->is_recoated = false;
    }
    if (is_new || !grid_equal(&layer->grid, &open->grid)) {
        job->widest_band = is_new ? 0 : widest_band(job);
        job->algebra.grid = layer->grid;
        mask_clear(&job->algebra, &job->cured);
    }
    job->open_layer = *layer;
    job->is_recoated |= job->owes_recoat;
    if (!job->is_recoated && layer->kind == KIND_MASK)
        mask_or(&job->algebra, &job->cured, &page->runs);
}

/* Empty layers count among the bottom ones, but pages under the plate do not. */
static double exposure_of(const struct vat_job *job, const struct page *page)
{
    const struct print print = { .machine = job->scan.machine, .lifts = true };
    const struct placement placement = { .bottom = job->bottom, .dz = page->layer.dz };
    return print_recipe(&print, (int)placement_layer(&placement, page->layer.z)).exposure;
}

bool vat_add_page(struct vat_job *job, const struct page *page, struct error *err)
{
    const struct laser_printer *printer = &job->scan.machine->laser;
    bool is_solid = kind_has_runs(page->layer.kind) && runs_step_count(&page->runs) > 0;
    bool has_mask = is_solid && page_is_hybrid(page);
    if (page_removes(page))
        return FAIL(err, "page %d takes material away, which this laser cannot", page->number);
    job->owes_recoat |= page_recoats(page);
    if (page->paths.count == 0 && !has_mask) {
        if (is_solid && job->bare_page == 0)
            job->bare_page = page->number;
        return true;
    }
    gather_cured(job, page);
    double before = job->scan.seconds;
    if (!scan_add_page(&job->scan, page, err))
        return false;
    double exposure = page_is_hybrid(page) ? exposure_of(job, page) : 0;
    double recoat = job->owes_recoat ? printer->recoat_time : 0;
    job->is_hybrid |= page_is_hybrid(page);
    job->masks += has_mask;
    job->mask_seconds += has_mask ? exposure : 0;
    job->projector_seconds += exposure + recoat;
    job->recoats += job->owes_recoat;
    job->owes_recoat = false;
    job->recoat_seconds += recoat;
    job->seconds += fmax(job->scan.seconds - before, has_mask ? exposure : 0) + recoat;
    return algebra_check(&job->algebra, err);
}

bool vat_finish(struct vat_job *job, struct error *err)
{
    if (job->open_layer.dz == 0)
        return job->bare_page > 0 ? FAIL(err, "has no paths; pass it through hatch first")
                                  : FAIL(err, "has no paths, and nothing solid for hatch to fill");
    close_layer(job);
    return algebra_check(&job->algebra, err);
}

void vat_free(struct vat_job *job)
{
    runs_free(&job->cured);
    runs_free(&job->scratch);
    algebra_free(&job->algebra);
}
