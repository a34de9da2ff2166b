/* Pages as they are seen from above: one alone, or a contact sheet. */
#include "base/array.h"
#include "view/styles.h"
#include "view/toolpaint.h"

struct tile {
    struct panel panel;
    struct page page; /* for its paths, if it is hybrid */
    int number;
    double z;
};

struct tiling {
    int columns;
    double scale;
};

static double fitting_scale(const struct box *box, int width, int height)
{
    return fmin(width / box_size(box, 0), height / box_size(box, 1));
}

static void add_keys(const struct subject *subject, struct figure *figure, const struct ramp *ramp,
                     double scale)
{
    /* A sinogram's rows are angles, so it has no one scale. */
    if (subject->kind != KIND_SINOGRAM)
        figure_scale_bar(figure, scale);
    figure_legend(figure, ramp);
}

static bool find_page(struct subject *subject, struct page *found, struct error *err)
{
    int wanted = subject->request->page;
    while (subject_next(subject, err)) {
        if (wanted == 0 || wanted == subject->page.number)
            subject_keep_nearest(subject, subject_position(subject, 2), found);
    }
    if (subject->has_failed)
        return false;
    if (wanted > subject->page_count)
        return FAIL_IN(err, stack_name(subject->reader), "there is no page %d; the last is %d",
                       wanted, subject->page_count);
    return subject_check_position(subject, 2, err) && subject_unpack(subject, found, err);
}

static bool paint_layer(struct subject *subject, struct page *page, struct panel *panel,
                        struct figure *figure, struct error *err)
{
    const struct frame *body = &figure->body;
    struct box box = subject_page_box(subject, page);
    if (!panel_reset(panel, &box, 0, 1, fitting_scale(&box, body->width, body->height), err))
        return false;
    panel->frame.left = body->left + (body->width - panel->frame.width) / 2;
    panel->frame.top = body->top + (body->height - panel->frame.height) / 2;
    panel_add_page(panel, page);
    struct ramp ramp = ramp_for(subject->kind, &panel->range);
    ramp_paint(&ramp, panel, &figure->picture);
    add_keys(subject, figure, &ramp, panel->scale);
    struct marked_panel marked = { panel, { 0, 0, page->layer.z } };
    if (page_is_carved(page) && subject->request->page == 0) {
        marked.point[2] = subject_plan_height(subject, page);
        figure_title(figure, "all pages at z = %.8g %s", marked.point[2], figure_unit(figure));
    } else {
        figure_title(figure, "page %d of %d, z = %.8g %s, %s, %d x %d pixels", page->number,
                     subject->page_count, page->layer.z, figure_unit(figure),
                     subject_kind_name(subject), page->layer.grid.width, page->layer.grid.height);
    }
    toolpaint_page(panel, page, &figure->picture);
    return toolpaint_panels(subject, &marked, &subject->request->page, 1, figure, err)
           && marks_paint_panels(subject, &marked, 1, figure, err);
}

bool draw_layer(struct subject *subject, struct figure *figure, struct error *err)
{
    struct page page = { 0 };
    struct panel panel = { 0 };
    bool ok = find_page(subject, &page, err) && paint_layer(subject, &page, &panel, figure, err);
    panel_free(&panel);
    page_free(&page);
    return ok;
}

/* The number of columns that makes the tiles largest. The scale is 0 if none leaves room. */
static struct tiling choose_tiling(const struct figure *figure, const struct box *box, int count)
{
    struct tiling best = { 1, 0 };
    for (int columns = 1; columns <= count; columns++) {
        int rows = (count + columns - 1) / columns;
        int width = (figure->body.width + figure->text_height) / columns - figure->text_height;
        int height = figure->body.height / rows - figure_caption_height(figure);
        double scale = fitting_scale(box, width, height);
        if (width >= 3 * figure->text_height && scale > best.scale)
            best = (struct tiling){ columns, scale };
    }
    return best;
}

/* A carver cannot know its number of pages beforehand, so its limit may be far too high. */
static bool count_pages(struct subject *subject, int *count, struct error *err)
{
    *count = stack_header(subject->reader)->most_pages;
    if (!stack_is_carved(subject->reader))
        return true;
    while (subject_next(subject, err))
        *count = subject->page_count;
    return !subject->has_failed && stack_rewind(subject->reader, err);
}

/* Evenly spaced, from the first page to the last. */
static int page_of_tile(int tile, int tile_count, int page_count)
{
    return 1 + (int)lround((page_count - 1.0) * tile / MAX(tile_count - 1, 1));
}

static bool gather_tiles(struct subject *subject, const struct figure *figure, struct tile *tiles,
                         int *filled, struct tiling *tiling, struct error *err)
{
    int page_count;
    if (!count_pages(subject, &page_count, err))
        return false;
    int count = MIN(subject->request->tiles, page_count);
    struct page *page = &subject->page;
    while (subject_next(subject, err)) {
        if (*filled == count || page->number != page_of_tile(*filled, count, page_count))
            continue;
        if (!subject_unpack(subject, page, err))
            return false;
        struct box box =
            subject->kind == KIND_SINOGRAM ? subject_page_box(subject, page) : subject->box;
        if (*filled == 0)
            *tiling = choose_tiling(figure, &box, count);
        if (tiling->scale <= 0)
            return FAIL_MISUSE(err, "%d tiles do not fit; give fewer --tiles or a larger --size",
                               count);
        struct tile *tile = &tiles[(*filled)++];
        if (!panel_reset(&tile->panel, &box, 0, 1, tiling->scale, err))
            return false;
        panel_add_page(&tile->panel, page);
        tile->number = page->number;
        tile->z = page->layer.z;
        if (page_is_hybrid(page)) {
            tile->page = *page;
            *page = (struct page){ 0 };
        }
    }
    return !subject->has_failed;
}

static void paint_sheet(const struct subject *subject, struct tile *tiles, int count,
                        struct tiling tiling, struct figure *figure)
{
    struct value_range range = range_empty();
    for (int i = 0; i < count; i++)
        range_unite(&range, &tiles[i].panel.range);
    struct ramp ramp = ramp_for(subject->kind, &range);
    int gap = figure->text_height;
    int across = (figure->body.width + gap) / tiling.columns;
    int down = tiles[0].panel.frame.height + figure_caption_height(figure);
    int rows = (count + tiling.columns - 1) / tiling.columns;
    int top = figure->body.top + (figure->body.height - rows * down) / 2;
    for (int i = 0; i < count; i++) {
        struct frame *frame = &tiles[i].panel.frame;
        frame->left = figure->body.left + i % tiling.columns * across;
        frame->top = top + i / tiling.columns * down + figure_caption_height(figure);
        ramp_paint(&ramp, &tiles[i].panel, &figure->picture);
        toolpaint_page(&tiles[i].panel, &tiles[i].page, &figure->picture);
        figure_caption(figure, *frame, across - gap, "%d, z = %.8g", tiles[i].number, tiles[i].z);
    }
    figure_title(figure, "%d of %d pages, z in %s, %s", count, subject->page_count,
                 figure_unit(figure), subject_kind_name(subject));
    add_keys(subject, figure, &ramp, tiling.scale);
}

bool draw_sheet(struct subject *subject, struct figure *figure, struct error *err)
{
    struct tile tiles[VIEW_MOST_TILES] = { 0 };
    struct tiling tiling = { 1, 0 };
    int count = 0;
    bool ok = gather_tiles(subject, figure, tiles, &count, &tiling, err);
    if (ok) {
        struct marked_panel marked[VIEW_MOST_TILES];
        int pages[VIEW_MOST_TILES];
        for (int i = 0; i < count; i++) {
            marked[i] = (struct marked_panel){ &tiles[i].panel, { 0, 0, tiles[i].z } };
            pages[i] = tiles[i].number;
        }
        paint_sheet(subject, tiles, count, tiling, figure);
        ok = toolpaint_panels(subject, marked, pages, count, figure, err)
             && marks_paint_panels(subject, marked, count, figure, err);
    }
    for (int i = 0; i < count; i++) {
        panel_free(&tiles[i].panel);
        page_free(&tiles[i].page);
    }
    return ok;
}
