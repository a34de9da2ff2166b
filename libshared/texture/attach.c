#include "texture/attach.h"

#include <stdlib.h>

#include "stack/packing.h"

#define MOST_BYTES_PER_PIXEL 256 /* of the paths that a hatched page may have already */
#define BYTES_PER_POINT 48       /* with a path of its own */

/* Textures are drawn in the order of the outline, which keeps the beam's jumps short. */
struct turn {
    const struct member *member;
    size_t edge;
    double along;
};

static int compare_turns(const void *a, const void *b)
{
    const struct turn *first = a;
    const struct turn *second = b;
    if (first->member->layer != second->member->layer)
        return first->member->layer - second->member->layer;
    if (first->edge != second->edge)
        return first->edge < second->edge ? -1 : 1;
    if (first->along != second->along)
        return first->along < second->along ? -1 : 1;
    return first->member < second->member ? -1 : 1;
}

static void take_turns(struct planter *planter, struct turn *turns)
{
    size_t count = planter->cloud.count;
    for (size_t i = 0; i < count; i++)
        turns[i].member = &planter->crowd.members[planter_member(planter, i)];
    qsort(turns, count, sizeof *turns, compare_turns);
    for (struct turn *turn = turns; turn < turns + count; turn++) {
        struct edges *edges = walls_layer(&planter->walls, turn->member->layer);
        struct contact contact =
            wall_nearest(edges, turn->member->root, (struct xy){ 0 }, planter->surface->grain);
        if (contact.edge) {
            turn->edge = (size_t)(contact.edge - edges->items);
            turn->along = xy_dot(contact.at, contact.edge->direction);
        }
    }
    qsort(turns, count, sizeof *turns, compare_turns);
}

static bool add_paths(const struct planter *planter, const struct member *member,
                      const struct tool *tool, struct paths *paths, struct error *err)
{
    const struct polylines *lines = &planter->crowd.lines;
    for (size_t i = member->first_line; i < member->first_line + member->line_count; i++) {
        if (!paths_begin(paths, tool->name, ROLE_TEXTURE, tool->width, err))
            return false;
        for (size_t k = 0; k < lines->items[i].count; k++) {
            struct xy point =
                surface_to_model(planter->surface, lines->points[lines->items[i].first + k]);
            if (!paths_add_point(paths, point.x, point.y, err))
                return false;
        }
    }
    return true;
}

static double most_page_size(const struct planter *planter)
{
    const struct layer *layer = &planter->surface->first;
    double pixels = (double)layer->grid.width * layer->grid.height;
    bool has_more = planter->surface->tool[0] || layer->kind == KIND_LDNI;
    return (double)layer_most_packed_size(layer) + (has_more ? MOST_BYTES_PER_PIXEL * pixels : 0)
           + BYTES_PER_POINT * (double)planter->crowd.lines.point_count / planter->surface->count;
}

bool attach_textures(struct planter *planter, const struct tool *tool, struct stack_reader *reader,
                     struct stack_writer *writer, struct error *err)
{
    struct turn *turns = array_new(planter->cloud.count, sizeof *turns);
    if (!turns)
        return FAIL_MEMORY(err);
    take_turns(planter, turns);
    stack_expect_page_size(writer, most_page_size(planter));

    struct page page = { 0 };
    const struct turn *turn = turns;
    const struct turn *end = turns + planter->cloud.count;
    bool is_end = false;
    bool ok = planter_check(planter, err) && stack_rewind(reader, err);
    while (ok && (ok = stack_read_packed(reader, &page, &is_end, err)) && !is_end) {
        for (; ok && turn < end && turn->member->layer < page.number; turn++)
            ok = add_paths(planter, turn->member, tool, &page.paths, err);
        ok = ok
             && (page.packing == kind_packing(page.layer.kind)
                 || (page_unpack(&page, err) && page_pack(&page, err)))
             && stack_write_packed(writer, &page, err);
    }
    page_free(&page);
    free(turns);
    return ok;
}
