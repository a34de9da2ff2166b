#include "infill/part.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "carve/uncarve.h"
#include "morph/algebra.h"
#include "morph/operation.h"
#include "stack/layering.h"

struct tape_flow {
    struct flow flow;
    const struct tape *tape;
    int next;
};

static bool next_from_tape(struct flow *flow, struct page *page, bool *is_end, struct error *err)
{
    struct tape_flow *source = (struct tape_flow *)flow;
    *is_end = source->next == source->tape->count;
    if (*is_end)
        return true;
    struct layer layer = layer_stepped(&flow->first, source->next);
    return page_reset(page, &layer, err)
           && tape_read(source->tape, source->next++, &page->runs, err);
}

static void free_tape_flow(struct flow *flow)
{
    free(flow);
}

static bool open_inside_of_skin(struct flow **flow, const struct infill_part *part, double skin,
                                struct error *err)
{
    const struct layer *first = &part->first;
    double pitch = layer_coarsest_pitch(first);
    if (skin > 0 && radius_in_steps(skin, pitch) == 0)
        return FAIL(err, "a skin of %g is thinner than a voxel (%g %s), and would not be closed",
                    skin, pitch, unit_name(first->unit));
    struct tape_flow *source = calloc(1, sizeof *source);
    if (!source)
        return FAIL_MEMORY(err);
    source->flow = (struct flow){ *first, part->solid.count, next_from_tape, free_tape_flow };
    source->tape = &part->solid;
    *flow = &source->flow;
    return skin == 0 || flow_apply(flow, OPERATION_ERODE, skin, true, err);
}

static bool add_solid(struct infill_part *part, const struct runs *mask, struct error *err)
{
    part->solid_voxels += runs_sum(mask) / SOLID;
    return tape_add(&part->solid, mask, err);
}

static bool read_plain(struct infill_part *part, struct stack_reader *reader, struct page *page,
                       struct error *err)
{
    if (stack_is_carved(reader))
        return FAIL(err, "is a carved stack; for an octree, give --from-level");
    struct flow *flow = NULL;
    bool is_end = false;
    bool ok = flow_from_stack(&flow, reader, err);
    if (ok)
        part->first = flow->first;
    while (ok && (ok = flow->next(flow, page, &is_end, err)) && !is_end)
        ok = add_solid(part, &page->runs, err);
    flow_free(flow);
    return ok;
}

/* The voxels of this level and the coarser ones. */
static bool select_levels(const struct infill_part *part, int layer, int level, struct runs *mask,
                          struct runs *scratch, struct error *err)
{
    return tape_read(&part->levels, layer, scratch, err)
           && (runs_threshold(scratch, level, SOLID, mask) || FAIL_MEMORY(err));
}

static bool label_with_level(void *context, const struct page *page, int *value, struct error *err)
{
    static const char prefix[] = "level";
    struct infill_part *part = context;
    char tool[TOOL_NAME_SIZE] = "";
    const char *digit = tool + strlen(prefix);
    if (!page_key(page, "tool", tool, sizeof tool) || strncmp(tool, prefix, strlen(prefix)) != 0
        || digit[0] < '0' || digit[0] > '9' || digit[1])
        return FAIL(err, "is not an octree, which --from-level needs; pass it through octcarve");
    part->highest_level = MAX(part->highest_level, digit[0] - '0');
    *value = digit[0] - '0' + 1;
    return true;
}

static bool read_octree(struct infill_part *part, struct stack_reader *reader, int from_level,
                        struct page *page, struct error *err)
{
    int first_label = 0;
    if (!label_with_level(part, stack_first_keys(reader), &first_label, err))
        return false;
    const struct uncarving uncarving = { ldexp(stack_first_layer(reader)->dz, 1 - first_label),
                                         label_with_level, part };
    struct runs solid = { 0 };
    struct flow *flow = NULL;
    bool is_end = false;
    bool ok = flow_from_carved(&flow, reader, &uncarving, err);
    if (ok)
        part->first = flow->first;
    while (ok && (ok = flow->next(flow, page, &is_end, err)) && !is_end)
        ok = tape_add(&part->levels, &page->runs, err)
             && (runs_threshold(&page->runs, 0, SOLID, &solid) || FAIL_MEMORY(err))
             && add_solid(part, &solid, err);
    flow_free(flow);
    runs_free(&solid);
    return ok
           && (from_level <= part->highest_level
               || FAIL(err, "has no level%d to fill; its coarsest is level%d", from_level,
                       part->highest_level));
}

static bool find_core(struct infill_part *part, const struct infill_request *request,
                      struct page *page, struct error *err)
{
    struct algebra algebra = { .grid = part->first.grid };
    struct runs inner = { 0 };
    struct flow *flow = NULL;
    bool is_end = false;
    bool ok = open_inside_of_skin(&flow, part, length_in(request->skin, part->first.unit), err);
    while (ok && (ok = flow->next(flow, page, &is_end, err)) && !is_end) {
        if (request->from_level > 0) {
            ok = select_levels(part, part->core.count, request->from_level, &inner,
                               &algebra.scratch, err);
            if (ok)
                mask_and(&algebra, &page->runs, &inner);
        }
        ok = ok && algebra_check(&algebra, err) && tape_add(&part->core, &page->runs, err);
        part->core_voxels += ok ? runs_sum(&page->runs) / SOLID : 0;
    }
    flow_free(flow);
    runs_free(&inner);
    algebra_free(&algebra);
    return ok;
}

bool infill_part_read(struct infill_part *part, struct stack_reader *reader,
                      const struct infill_request *request, struct error *err)
{
    if (!stack_require_whole(reader, err))
        return false;
    struct page page = { 0 };
    bool ok = (request->from_level < 0 ? read_plain(part, reader, &page, err)
                                       : read_octree(part, reader, request->from_level, &page, err))
              && (part->solid_voxels > 0 || FAIL(err, "nothing in it is solid"))
              && find_core(part, request, &page, err);
    page_free(&page);
    return ok;
}

void infill_part_free(struct infill_part *part)
{
    tape_free(&part->solid);
    tape_free(&part->core);
    tape_free(&part->levels);
}
