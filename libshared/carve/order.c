#include "carve/order.h"

#include "base/number.h"

static bool write_page(struct order *order, struct carved_layer *layer, const struct runs *mask,
                       struct error *err)
{
    if (mask_is_empty(order->algebra, mask))
        return true;
    const struct tool *tool = layer->tool;
    struct layer place = {
        .kind = KIND_MASK,
        .unit = order->unit,
        .grid = order->algebra->grid,
        .z = number_tidy(order->plate_z + layer->bottom + tool->height / 2),
        .dz = tool->height,
    };
    if (!page_reset(&order->page, &place, err))
        return false;
    tool_write_keys(tool, &order->page);
    if (order->names_action)
        bytes_printf(&order->page.keys, "action=%s\n", layer->removes ? "remove" : "add");
    bytes_append_text(&order->page.keys, order->keys);
    mask_copy(order->algebra, &order->page.runs, mask);
    if (!layer->removes)
        layers_append(&order->written, layer, mask, order->algebra);
    layer->pages_written++;
    order->page_count++;
    return algebra_check(order->algebra, err) && bytes_check(&order->page.keys, err)
           && stack_write(order->writer, &order->page, err);
}

/* What has been written beside the layer, or under it. */
static void gather_holds(struct order *order, const struct carved_layer *layer)
{
    struct algebra *algebra = order->algebra;
    mask_clear(algebra, &order->holds);
    for (int is_below = 0; is_below < 2; is_below++) {
        for (const struct carved_layer *other = order->written; other; other = other->next) {
            double overlap = layer_top(other) - layer->bottom;
            if (other->bottom < layer_top(layer) - order->z_tolerance
                && overlap >= -order->z_tolerance && (overlap <= order->z_tolerance) == is_below)
                mask_or(algebra, &order->holds, &other->mask);
        }
        if (!is_below)
            mask_dilate(algebra, &order->holds, &order->holds, algebra_pixel(algebra));
    }
}

/* Leaves the regions that something holds in order->held. */
static void find_held(struct order *order, const struct carved_layer *layer)
{
    struct algebra *algebra = order->algebra;
    if (layer->bottom <= order->z_tolerance) {
        mask_copy(algebra, &order->held, &layer->mask);
        return;
    }
    gather_holds(order, layer);
    struct region_rule rule = { .joins_diagonals = true };
    algebra->has_failed = algebra->has_failed || !regions_find(&order->regions, &layer->mask, rule);
    if (algebra->has_failed)
        return;
    regions_choose_touched(&order->regions, &order->holds, true);
    algebra->has_failed = !regions_select(&order->regions, &order->held);
}

/* Each page that is written may take hold of others, so this goes round until none is. */
static bool write_what_is_held(struct order *order, struct error *err)
{
    struct carved_layer **link = &order->waiting;
    while (*link) {
        struct carved_layer *layer = *link;
        find_held(order, layer);
        bool is_none = mask_is_empty(order->algebra, &order->held);
        bool is_all = !is_none && runs_equal(&order->held, &layer->mask);
        if (is_none || (!is_all && layer->pages_written + 1 == MOST_PAGES_PER_LAYER)) {
            link = &layer->next;
            continue;
        }
        if (!write_page(order, layer, &order->held, err))
            return false;
        if (is_all)
            layers_remove(link);
        else
            mask_sub(order->algebra, &layer->mask, &order->held);
        link = &order->waiting;
    }
    return algebra_check(order->algebra, err);
}

/* Nothing at or above the height may be written before these, so they can wait no longer. */
static bool settle_below(struct order *order, double height, struct error *err)
{
    for (;;) {
        struct carved_layer **lowest = NULL;
        for (struct carved_layer **link = &order->waiting; *link; link = &(*link)->next) {
            if (!lowest || layer_top(*link) < layer_top(*lowest) - order->z_tolerance)
                lowest = link;
        }
        if (!lowest || layer_top(*lowest) > height + order->z_tolerance)
            return true;
        struct carved_layer *layer = *lowest;
        double thickness = layer->tool->height;
        find_held(order, layer);
        if (!write_page(order, layer, order->drops_hanging ? &order->held : &layer->mask, err))
            return false;
        mask_sub(order->algebra, &layer->mask, &order->held);
        tally_add(&order->hanging, &layer->mask, order->plate_z + layer->bottom + thickness / 2,
                  thickness, order->algebra);
        layers_remove(lowest);
        if (!write_what_is_held(order, err))
            return false;
    }
}

bool order_submit(struct order *order, const struct carved_layer *layer, struct error *err)
{
    if (layer->removes) {
        struct carved_layer removal = *layer;
        return order_finish(order, err) && write_page(order, &removal, &layer->mask, err);
    }
    if (!settle_below(order, layer->bottom, err))
        return false;
    double lowest = order->waiting ? order->waiting->bottom : layer->bottom;
    layers_forget_below(&order->written, lowest - order->z_tolerance);
    if (mask_is_empty(order->algebra, &layer->mask))
        return true;
    layers_append(&order->waiting, layer, &layer->mask, order->algebra);
    return write_what_is_held(order, err);
}

bool order_finish(struct order *order, struct error *err)
{
    return settle_below(order, INFINITY, err);
}

void order_free(struct order *order)
{
    layers_forget_below(&order->written, INFINITY);
    layers_forget_below(&order->waiting, INFINITY);
    regions_free(&order->regions);
    runs_free(&order->holds);
    runs_free(&order->held);
    page_free(&order->page);
}
