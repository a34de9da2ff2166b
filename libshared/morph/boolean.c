#include "morph/boolean.h"

#include "base/array.h"
#include "morph/follower.h"
#include "morph/overlap.h"
#include "stack/layering.h"

struct combiner {
    struct follower operands[2];
    enum combination how;
    bool covers_both;
    struct layer first_layer;
    struct runs nothing;
    struct page result;
};

static bool combine_layer(struct combiner *combiner, int index, struct error *err)
{
    const struct follower *a = &combiner->operands[0];
    const struct follower *b = &combiner->operands[1];
    struct layer layer = layer_stepped(&combiner->first_layer, index);
    struct page *result = &combiner->result;
    bool ok =
        a->has_page ? page_derive(result, &layer, &a->page, err) : page_reset(result, &layer, err);
    return ok
           && (runs_combine(a->has_page ? &a->page.runs : &combiner->nothing,
                            b->has_page ? &b->page.runs : &combiner->nothing, combiner->how,
                            &result->runs)
               || FAIL_MEMORY(err));
}

static bool combine_layers(struct combiner *combiner, struct stack_writer *writer,
                           struct error *err)
{
    struct follower *a = &combiner->operands[0];
    struct follower *b = &combiner->operands[1];
    const struct grid *grid = &combiner->first_layer.grid;
    if (!runs_reset(&combiner->nothing, grid->width, grid->height))
        return FAIL_MEMORY(err);
    runs_add_empty_rows(&combiner->nothing, grid->height);
    for (int index = 0;; index++) {
        if (!follower_advance(a, index, grid, err) || !follower_advance(b, index, grid, err))
            return false;
        if (a->has_ended && (b->has_ended || !combiner->covers_both))
            break;
        if (!combine_layer(combiner, index, err) || !stack_write(writer, &combiner->result, err))
            return false;
    }
    return follower_finish(b, err) && stack_commit(writer, err);
}

static bool plan_result(struct combiner *combiner, struct stack_header *header, struct error *err)
{
    struct follower *a = &combiner->operands[0];
    struct follower *b = &combiner->operands[1];
    struct stack_offset offset;
    if (!stack_require_solid(a->reader, false, err) || !stack_require_solid(b->reader, false, err)
        || !stack_align(a->reader, b->reader, &offset, err))
        return false;
    const struct layer *other = stack_first_layer(b->reader);
    a->next_layer = combiner->covers_both ? MAX(-offset.layer, 0) : 0;
    b->next_layer = a->next_layer + offset.layer;
    struct layer *first = &combiner->first_layer;
    *first = layer_stepped(stack_first_layer(a->reader), -a->next_layer);
    first->kind = first->kind == KIND_GREY || other->kind == KIND_GREY ? KIND_GREY : KIND_MASK;
    *header = *stack_header(a->reader);
    if (!overlap_share(a->reader, b->reader, header, err))
        return false;
    if (!combiner->covers_both)
        return true;
    const struct box *theirs = &stack_header(b->reader)->bounds;
    double slack = GRID_TOLERANCE * first->dz;
    if (header->slab_count > 1
        && (theirs->low[2] < header->bounds.low[2] - slack
            || theirs->high[2] > header->bounds.high[2] + slack))
        return FAIL(err,
                    "it reaches above or below the part of which %s is a slab; join the slabs with "
                    "stackcat",
                    stack_name(a->reader));
    box_unite(&header->bounds, theirs);
    if (MAX(a->next_layer, b->next_layer) >= STACK_MOST_PAGES)
        return FAIL(err, "it lies over %d layers away from %s", STACK_MOST_PAGES,
                    stack_name(a->reader));
    int most_pages = MAX(a->next_layer + header->most_pages,
                         b->next_layer + stack_header(b->reader)->most_pages);
    header->most_pages = MIN(most_pages, STACK_MOST_PAGES);
    return grid_unite(&first->grid, &other->grid, err);
}

bool combine_stacks(struct stack_reader *first, const char *other_path, enum combination how,
                    const struct destination *destination, struct error *err)
{
    struct combiner combiner = {
        .operands[0].reader = first,
        .how = how,
        .covers_both = how == COMBINE_OR || how == COMBINE_XOR,
    };
    struct stack_header header;
    struct stack_writer *writer = NULL;
    bool ok = stack_open(&combiner.operands[1].reader, other_path, err)
              && plan_result(&combiner, &header, err)
              && stack_create(&writer, destination, &header, err)
              && combine_layers(&combiner, writer, err);
    if (ok)
        stack_warn_of_lost_textures(combiner.operands[1].reader, destination->reporter);
    else if (!err->is_misuse)
        error_name_file(err, other_path);
    stack_writer_free(writer);
    stack_reader_free(combiner.operands[1].reader);
    page_free(&combiner.operands[0].page);
    page_free(&combiner.operands[1].page);
    page_free(&combiner.result);
    runs_free(&combiner.nothing);
    return ok;
}
