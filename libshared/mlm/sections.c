#include "mlm/sections.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "morph/masks.h"
#include "stack/layering.h"

static const struct extent everywhere = { 0, 0, GRID_LONGEST_SIDE, GRID_LONGEST_SIDE };

static bool open_plain_stack(struct sections *sections, const struct stack_reader *reader,
                             struct error *err)
{
    struct follower *follower = &sections->plain_stack;
    struct stack_offset offset = { 0 };
    follower->has_ended = !sections->request->plain_stack_path;
    bool ok = follower->has_ended
              || (stack_open(&follower->reader, sections->request->plain_stack_path, err)
                  && stack_require_solid(follower->reader, false, err)
                  && stack_align(reader, follower->reader, &offset, err));
    follower->next_layer = offset.layer;
    return ok;
}

bool sections_open(struct sections *sections, struct stack_reader *reader,
                   const struct mlm_request *request, struct algebra *algebra, struct error *err)
{
    sections->request = request;
    sections->algebra = algebra;
    sections->dz = stack_first_layer(reader)->dz;
    mask_clear(algebra, &sections->beyond.solid);
    mask_clear(algebra, &sections->beyond.plain);
    mask_rectangle(algebra, &sections->beyond.inverse, &everywhere);
    return flow_from_stack(&sections->flow, reader, err) && open_plain_stack(sections, reader, err)
           && algebra_check(algebra, err);
}

/* The first pixel whose centre is at or beyond a position, given in pixels from the page's edge. */
static int first_centre_from(double position)
{
    return (int)CLAMP(ceil(position - 0.5), -1, GRID_LONGEST_SIDE);
}

static void add_plain_boxes(struct sections *sections, const struct layer *layer,
                            struct runs *plain)
{
    const struct grid *grid = &sections->algebra->grid;
    struct runs rectangle = { 0 };
    for (int i = 0; i < sections->request->plain_box_count; i++) {
        const struct length *corners = sections->request->plain_boxes[i];
        struct box box = box_empty();
        for (const struct length *corner = corners; corner < corners + 6; corner += 3)
            box_include(&box, (double[]){ length_in(corner[0], layer->unit),
                                          length_in(corner[1], layer->unit),
                                          length_in(corner[2], layer->unit) });
        if (layer->z < box.low[2] || layer->z > box.high[2])
            continue;
        struct extent extent = {
            first_centre_from((box.low[0] - grid->x0) / grid->dx),
            first_centre_from((grid->y0 - box.high[1]) / grid->dy),
            first_centre_from((box.high[0] - grid->x0) / grid->dx),
            first_centre_from((grid->y0 - box.low[1]) / grid->dy),
        };
        mask_rectangle(sections->algebra, &rectangle, &extent);
        mask_or(sections->algebra, plain, &rectangle);
    }
    runs_free(&rectangle);
}

static bool add_section(struct sections *sections, struct error *err)
{
    struct algebra *algebra = sections->algebra;
    struct follower *plain_stack = &sections->plain_stack;
    size_t count = (size_t)(sections->end - sections->first);
    if (!ARRAY_RESERVE(sections->window, sections->capacity, count + 1))
        return FAIL_MEMORY(err);
    if (!page_regrid(&sections->page, &algebra->grid, err)
        || !follower_advance(plain_stack, sections->end, &algebra->grid, err)
        || (plain_stack->has_page && !page_make_mask(&plain_stack->page, err)))
        return false;
    struct section *section = &sections->window[count];
    *section = (struct section){ 0 };
    sections->end++;
    mask_copy(algebra, &section->solid, &sections->page.runs);
    mask_copy(algebra, &section->plain,
              plain_stack->has_page ? &plain_stack->page.runs : &sections->beyond.plain);
    add_plain_boxes(sections, &sections->page.layer, &section->plain);
    if (sections->request->is_subtractive) {
        mask_copy(algebra, &section->inverse, &sections->beyond.inverse);
        mask_sub(algebra, &section->inverse, &section->solid);
    }
    return algebra_check(algebra, err);
}

bool sections_load_below(struct sections *sections, double height, struct error *err)
{
    while (!sections->has_ended && sections->end * sections->dz < height) {
        if (!sections->flow->next(sections->flow, &sections->page, &sections->has_ended, err)
            || !(sections->has_ended ? follower_finish(&sections->plain_stack, err)
                                     : add_section(sections, err)))
            return false;
    }
    return true;
}

static void section_free(struct section *section)
{
    runs_free(&section->solid);
    runs_free(&section->inverse);
    runs_free(&section->plain);
}

void sections_forget_before(struct sections *sections, int index)
{
    int count = MIN(index, sections->end) - sections->first;
    if (count <= 0)
        return;
    for (int i = 0; i < count; i++)
        section_free(&sections->window[i]);
    sections->first += count;
    memmove(sections->window, sections->window + count,
            (size_t)(sections->end - sections->first) * sizeof *sections->window);
}

int sections_index(const struct sections *sections, double height)
{
    return (int)CLAMP(floor(height / sections->dz), -1, 2.0 * STACK_MOST_PAGES);
}

const struct section *sections_at(const struct sections *sections, int index)
{
    if (index < sections->first || index >= sections->end)
        return &sections->beyond;
    return &sections->window[index - sections->first];
}

void sections_free(struct sections *sections)
{
    sections_forget_before(sections, sections->end);
    section_free(&sections->beyond);
    free(sections->window);
    page_free(&sections->page);
    page_free(&sections->plain_stack.page);
    stack_reader_free(sections->plain_stack.reader);
    flow_free(sections->flow);
}
