#include "join/plan.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/array.h"
#include "base/input.h"
#include "join/slabs.h"
#include "stack/packing.h"

struct survey {
    struct join_plan *plan;
    const struct selection *selection;
    int pages;
    struct box all;      /* what the pages cover */
    struct box kept;     /* what the selected pages cover */
    struct box previous; /* what the last input's pages cover */
    int bad_seam_count;
    int first_bad_seam; /* the input after it */
    double seam[2];     /* where the input before it ends, and where that one starts */
};

static bool can_reopen(const char *path)
{
    struct stat status;
    return strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static bool adopt_first(struct join_plan *plan, const struct stack_reader *reader,
                        struct error *err)
{
    plan->layer = *stack_first_layer(reader);
    plan->is_carved = stack_is_carved(reader);
    plan->is_hybrid = stack_is_hybrid(reader);
    return stack_header_copy(&plan->header, stack_header(reader), err);
}

static bool unite_grid(struct join_plan *plan, const struct layer *layer, struct error *err)
{
    struct grid before = plan->layer.grid;
    if (!grid_unite(&plan->layer.grid, &layer->grid, err))
        return false;
    return kind_has_runs(layer->kind) || grid_equal(&before, &layer->grid)
           || FAIL(err,
                   "its pages cover another area than those of %s, and a %s has no void to pad "
                   "with; make both on one grid",
                   input_name(plan->inputs[0].path), page_kind_names[layer->kind]);
}

static bool adopt_further(struct join_plan *plan, const struct stack_reader *reader,
                          struct error *err)
{
    const struct layer *layer = stack_first_layer(reader);
    const struct stack_header *header = stack_header(reader);
    const char *first_name = input_name(plan->inputs[0].path);
    if (layer->kind != plan->layer.kind)
        return FAIL(err, "its kind is %s, but that of %s is %s", page_kind_names[layer->kind],
                    first_name, page_kind_names[plan->layer.kind]);
    if (layer->unit != plan->layer.unit)
        return FAIL(err, "its unit is %s, but that of %s is %s", unit_name(layer->unit), first_name,
                    unit_name(plan->layer.unit));
    if (stack_is_carved(reader) != plan->is_carved)
        return FAIL(err, "it and %s must both be carved, or neither", first_name);
    if (stack_is_hybrid(reader) != plan->is_hybrid)
        return FAIL(err, "it and %s must both come from hatch --fill mask, or neither", first_name);
    if ((header->slab > 0) != plan->joins_slabs)
        return FAIL(err, "it and %s must both be slabs, or neither", first_name);
    if (plan->joins_slabs)
        return true;
    if (!plan->is_carved && !unite_grid(plan, layer, err))
        return false;
    box_unite(&plan->header.bounds, &header->bounds);
    bytes_append(&plan->header.history, header->history.data, header->history.size);
    return bytes_check(&plan->header.history, err);
}

static bool note_page(struct survey *survey, struct join_input *input, const struct page *page,
                      struct error *err)
{
    struct join_plan *plan = survey->plan;
    if (survey->pages == INT32_MAX - 1
        || !ARRAY_RESERVE(plan->is_kept, plan->kept_capacity, survey->pages + 1))
        return FAIL_MEMORY(err);
    bool is_kept = selection_has(survey->selection, survey->pages + 1, &page->layer);
    if (plan->joins_slabs) {
        is_kept = page->layer.z > input->header.own[0] && page->layer.z < input->header.own[1];
        input->own_height += is_kept ? page->layer.dz : 0;
    }
    plan->is_kept[survey->pages++] = is_kept;
    if (!is_kept)
        return true;
    struct box box = layer_box(&page->layer);
    box_unite(&survey->kept, &box);
    input->last_kept = page->number;
    plan->header.most_pages++;
    plan->most_raster_size =
        fmax(plan->most_raster_size, (double)layer_most_packed_size(&page->layer));
    return true;
}

static void note_seam(struct survey *survey, int index, const struct box *covered, double dz)
{
    double seam[] = { survey->previous.high[2], covered->low[2] };
    bool is_bad = index > 0 && fabs(seam[1] - seam[0]) > GRID_TOLERANCE * dz;
    if (is_bad && ++survey->bad_seam_count == 1) {
        survey->first_bad_seam = index;
        memcpy(survey->seam, seam, sizeof seam);
    }
    survey->previous = *covered;
    box_unite(&survey->all, covered);
}

static bool survey_pages(struct survey *survey, int index, struct error *err)
{
    struct join_input *input = &survey->plan->inputs[index];
    struct page page = { 0 };
    struct box covered = box_empty();
    bool is_end = false;
    bool ok = true;
    input->pages_before = survey->pages;
    while (ok && (ok = stack_skip(input->reader, &page, &is_end, err)) && !is_end) {
        struct box box = layer_box(&page.layer);
        box_unite(&covered, &box);
        ok = note_page(survey, input, &page, err);
    }
    page_free(&page);
    note_seam(survey, index, &covered, stack_first_layer(input->reader)->dz);
    return ok;
}

static bool survey_input(struct survey *survey, int index, struct error *err)
{
    struct join_plan *plan = survey->plan;
    struct join_input *input = &plan->inputs[index];
    if ((!input->reader && !stack_open(&input->reader, input->path, err))
        || !stack_header_copy(&input->header, stack_header(input->reader), err))
        return false;
    if (plan->joins_slabs && stack_is_carved(input->reader))
        return FAIL(err, "it is a carved slab, and carving needs the whole part");
    if (!(index == 0 ? adopt_first : adopt_further)(plan, input->reader, err))
        return false;
    if (index == 0)
        plan->header.most_pages = 0;
    input->grid = stack_first_layer(input->reader)->grid;
    input->dz = stack_first_layer(input->reader)->dz;
    if (!stack_allow_rewind(input->reader, err) || !survey_pages(survey, index, err))
        return false;
    if (!can_reopen(input->path))
        return stack_rewind(input->reader, err);
    stack_reader_free(input->reader);
    input->reader = NULL;
    return true;
}

static void warn_of_seams(const struct survey *survey, const struct reporter *reporter)
{
    if (survey->bad_seam_count == 0)
        return;
    const struct join_input *after = &survey->plan->inputs[survey->first_bad_seam];
    report_warning(
        reporter, "%s ends at z = %.9g and %s starts at %.9g, so they %s%s",
        input_name(after[-1].path), survey->seam[0], input_name(after->path), survey->seam[1],
        survey->seam[1] > survey->seam[0] ? "leave a gap" : "overlap or are out of order",
        survey->bad_seam_count > 1 ? "; later inputs do not meet either" : "");
}

/* The selection will no longer say that it is of a slab, so no later tool could tell. */
static bool check_sound(const struct survey *survey, struct error *err)
{
    const struct stack_header *header = &survey->plan->header;
    double slack = survey->plan->layer.dz / 2;
    if (header->slab_count <= 1 || header->sound[0] >= header->sound[1]
        || (survey->kept.low[2] > header->sound[0] - slack
            && survey->kept.high[2] < header->sound[1] + slack))
        return true;
    return FAIL(err,
                "the selection reaches into overlap that work across layers has spoilt; keep to "
                "the slab's own z = %.9g to %.9g, or join the slabs first",
                header->own[0], header->own[1]);
}

static bool conclude_survey(const struct survey *survey, struct error *err)
{
    struct stack_header *header = &survey->plan->header;
    if (!selection_check_count(survey->selection, survey->pages, err))
        return false;
    if (header->most_pages == 0)
        return FAIL(err, "no page is selected; the %d pages reach from z = %.9g to %.9g %s",
                    survey->pages, survey->all.low[2], survey->all.high[2],
                    unit_name(survey->plan->layer.unit));
    if (!selection_is_everything(survey->selection)) {
        if (!check_sound(survey, err))
            return false;
        header->bounds.low[2] = survey->kept.low[2];
        header->bounds.high[2] = survey->kept.high[2];
        header->slab = 0; /* a part of a slab is no longer that slab */
    }
    return true;
}

static bool survey_inputs(struct join_plan *plan, const struct selection *selection,
                          const struct reporter *reporter, struct error *err)
{
    struct survey survey = {
        .plan = plan, .selection = selection, .all = box_empty(), .kept = box_empty()
    };
    plan->is_surveyed = true;
    for (int i = 0; i < plan->input_count; i++) {
        if (!survey_input(&survey, i, err)) {
            error_name_file(err, input_name(plan->inputs[i].path));
            return false;
        }
    }
    if (plan->joins_slabs)
        return slabs_settle(plan, err);
    if (!conclude_survey(&survey, err)) {
        if (plan->input_count == 1)
            error_name_file(err, input_name(plan->inputs[0].path));
        return false;
    }
    warn_of_seams(&survey, reporter);
    return true;
}

bool join_plan_make(struct join_plan *plan, struct stack_reader **first, const char *const *paths,
                    int path_count, const struct selection *selection, bool may_pass_slab,
                    const struct reporter *reporter, struct error *err)
{
    plan->inputs = array_new((size_t)path_count, sizeof *plan->inputs);
    if (!plan->inputs)
        return FAIL_MEMORY(err);
    plan->input_count = path_count;
    plan->inputs[0].reader = *first;
    *first = NULL;
    for (int i = 0; i < path_count; i++)
        plan->inputs[i].path = paths[i];
    bool selects = !selection_is_everything(selection);
    plan->joins_slabs = stack_header(plan->inputs[0].reader)->slab > 0
                        && (path_count > 1 || !(selects || may_pass_slab));
    if (plan->joins_slabs && selects)
        return FAIL_MISUSE(err, "join the slabs first, and select from the result");
    if (path_count == 1 && !selects && !plan->joins_slabs) {
        plan->most_raster_size = INFINITY;
        return adopt_first(plan, plan->inputs[0].reader, err);
    }
    return survey_inputs(plan, selection, reporter, err);
}

void join_plan_free(struct join_plan *plan)
{
    for (int i = 0; i < plan->input_count; i++) {
        stack_reader_free(plan->inputs[i].reader);
        stack_header_free(&plan->inputs[i].header);
    }
    free(plan->inputs);
    free(plan->is_kept);
    stack_header_free(&plan->header);
}
