#include "compare/compare.h"

#include "base/input.h"
#include "base/output.h"
#include "compare/cuts.h"
#include "raster/combine.h"

struct checking {
    const struct compare_request *request;
    const struct destination *destination;
    struct stack_pair pair;
    struct comparison comparison;
    struct output *report;

    struct output *picture;
    struct cuts *cuts;

    struct stack_writer *marks;
    struct page marked;
    struct runs toned;
    struct runs merged;
};

static bool write_marks(struct checking *checking, const struct page *masks, struct error *err)
{
    static const int greys[VERDICT_COUNT] = { [VERDICT_SHARED] = 40,
                                              [VERDICT_MISSING_IN_SKIN] = 70,
                                              [VERDICT_EXCESS_IN_SKIN] = 100,
                                              [VERDICT_MISSING] = 180,
                                              [VERDICT_EXCESS] = 255 };
    struct page *marked = &checking->marked;
    struct layer layer = masks[0].layer;
    layer.kind = KIND_GREY;
    if (!page_reset(marked, &layer, err))
        return false;
    runs_add_empty_rows(&marked->runs, layer.grid.height);
    for (int verdict = 0; verdict < VERDICT_COUNT; verdict++) {
        if (!runs_threshold(&masks[verdict].runs, 0, greys[verdict], &checking->toned)
            || !runs_combine(&marked->runs, &checking->toned, COMBINE_OR, &checking->merged))
            return FAIL_MEMORY(err);
        runs_swap(&marked->runs, &checking->merged);
    }
    return stack_write(checking->marks, marked, err);
}

static bool take_layer(void *context, const struct page masks[VERDICT_COUNT], struct error *err)
{
    struct checking *checking = context;
    if (checking->cuts)
        cuts_add(checking->cuts, masks);
    return !checking->marks || write_marks(checking, masks, err);
}

static bool has_solid(const struct mask_stack *stack)
{
    for (int i = 0; i < stack->count; i++) {
        if (runs_step_count(&stack->layers[i]) > 0)
            return true;
    }
    return false;
}

/* All are opened before any is committed, so that one bad path leaves none of them. */
static bool open_outputs(struct checking *checking, struct error *err)
{
    const struct compare_request *request = checking->request;
    const struct mask_stack *design = &checking->pair.design;
    struct destination marks = *checking->destination;
    marks.path = request->marks_path;
    const struct stack_header header = { .bounds = mask_stack_box(design),
                                         .most_pages = design->count };
    return output_open(&checking->report, checking->destination->path, OUTPUT_TEXT, err)
           && (!request->marks_path || stack_create(&checking->marks, &marks, &header, err))
           && (!request->picture_path
               || (output_open(&checking->picture, request->picture_path, OUTPUT_STREAM, err)
                   && cuts_open(&checking->cuts, design, &checking->comparison, err)));
}

static bool measure(struct checking *checking, struct error *err)
{
    const struct stack_pair *pair = &checking->pair;
    struct comparison *comparison = &checking->comparison;
    if (!has_solid(&pair->design))
        return FAIL_IN(err, input_name(checking->request->design_path),
                       "has no solid to compare with");
    comparison->first = pair->design.first;
    comparison->skin = length_in(checking->request->skin, comparison->first.unit);
    const struct difference_sink sink = { take_layer, checking };
    return farthest_find(&pair->design, &pair->print, &comparison->missing, err)
           && farthest_find(&pair->print, &pair->design, &comparison->excess, err)
           && open_outputs(checking, err)
           && difference_tally(pair, comparison->skin, &sink, &comparison->tally, err);
}

static bool write_picture(struct checking *checking, struct error *err)
{
    struct bytes png = { 0 };
    bool ok = cuts_to_png(checking->cuts, &png, err) && output_finish(checking->picture, &png, err);
    bytes_free(&png);
    return ok;
}

static bool report(struct checking *checking, struct error *err)
{
    const struct compare_request *request = checking->request;
    const struct comparison *comparison = &checking->comparison;
    struct error verdict;
    bool passes = comparison_judge(comparison, &request->limits, &verdict);
    struct bytes text = { 0 };
    if (request->wants_json)
        comparison_to_json(comparison, passes, &text);
    else
        comparison_to_text(comparison, &text);
    bool ok = output_write_bytes(checking->report, &text, err)
              && output_commit(checking->report, err)
              && (!checking->marks || stack_commit(checking->marks, err))
              && (!checking->cuts || output_commit(checking->picture, err));
    bytes_free(&text);
    if (ok && !passes)
        return FAIL_IN(err, input_name(request->print_path), "%s", verdict.message);
    if (ok && comparison->tally.core == 0)
        report_warning(checking->destination->reporter,
                       "%s: the skin takes up all of it, so nothing can count as missing",
                       input_name(request->design_path));
    return ok;
}

bool compare_stacks(const struct compare_request *request, const struct destination *destination,
                    struct error *err)
{
    struct checking checking = { .request = request, .destination = destination };
    bool ok = stack_pair_read(&checking.pair, request->design_path, request->print_path, err)
              && measure(&checking, err) && (!checking.marks || stack_finish(checking.marks, err))
              && (!checking.cuts || write_picture(&checking, err)) && report(&checking, err);
    output_free(checking.report);
    output_free(checking.picture);
    cuts_free(checking.cuts);
    stack_writer_free(checking.marks);
    page_free(&checking.marked);
    runs_free(&checking.toned);
    runs_free(&checking.merged);
    stack_pair_free(&checking.pair);
    return ok;
}
