#include "view/toolpaint.h"

#include <stdlib.h>

#include "base/array.h"
#include "view/font.h"

#define COLOUR_DARK ((struct colour){ { 0, 0, 0 } })
#define COLOUR_PATH ((struct colour){ { 20, 90, 200 } })
#define COLOUR_LASER ((struct colour){ { 80, 175, 240 } })
#define COLOUR_LASER_FILL ((struct colour){ { 240, 200, 90 } })
#define COLOUR_TEXTURE ((struct colour){ { 240, 90, 160 } })

#define MOST_THICKNESS 200 /* in pixels of the picture */

struct painting {
    struct subject *subject;
    struct tools tools;
    const struct marked_panel *panels;
    const int *pages;
    int count;
    struct panel (*shares)[MOST_TOOLS]; /* for each panel and tool, made when first needed */
};

static bool restart(struct subject *subject, struct error *err)
{
    return !subject->has_failed && stack_rewind(subject->reader, err);
}

bool toolpaint_list(struct subject *subject, struct tools *tools, struct error *err)
{
    *tools = (struct tools){ 0 };
    if (!stack_is_carved(subject->reader))
        return true;
    bool ok = restart(subject, err);
    while (ok && subject_next(subject, err)) {
        struct tool tool;
        ok = (tool_from_page(&subject->page, &tool, err) || *tool.name) /* a name will do */
             && (tools_find(tools, tool.name) || tools_add(tools, &tool, err));
    }
    if (!ok)
        error_name_file(err, stack_name(subject->reader));
    return ok && restart(subject, err);
}

int toolpaint_index(const struct tools *tools, const struct page *page)
{
    char name[TOOL_NAME_SIZE] = "";
    page_key(page, "tool", name, sizeof name);
    const struct tool *tool = tools_find(tools, name);
    return tool ? (int)(tool - tools->items) : 0;
}

/* They differ in lightness too, for eyes that do not tell red from green. */
struct colour toolpaint_colour(int index)
{
    static const struct colour palette[] = {
        { { 235, 150, 50 } }, { { 80, 175, 240 } },  { { 60, 200, 140 } },  { { 240, 230, 110 } },
        { { 200, 90, 70 } },  { { 150, 130, 230 } }, { { 220, 220, 220 } }, { { 40, 120, 150 } },
    };
    return palette[index % (int)COUNT_OF(palette)];
}

void toolpaint_legend(const struct tools *tools, struct figure *figure)
{
    int size = figure->text_height;
    int right = figure->body.left + figure->body.width;
    for (int i = 0; i < tools->count; i++) {
        const char *name = tools->items[i].name;
        int top = figure->body.top + i * 3 * size / 2;
        int left = right - 3 * size / 2 - font_width(name, size);
        picture_fill(&figure->picture, (struct frame){ left, top, right - left, size },
                     COLOUR_GROUND);
        picture_fill(&figure->picture, (struct frame){ right - size, top, size, size },
                     toolpaint_colour(i));
        font_draw(&figure->picture, name, left, top + size, size, toolpaint_colour(i));
    }
}

static void paint_path(const struct panel *panel, const struct paths *paths,
                       const struct path *path, double thickness, struct colour colour,
                       struct picture *picture)
{
    double ends[2][2];
    for (size_t i = 0; i < path->point_count; i++) {
        const double *point = paths->points[path->first_point + i];
        panel_place(panel, (double[]){ point[0], point[1], 0 }, ends[i % 2]);
        if (i > 0 || path->point_count == 1)
            picture_line(picture, ends[0], ends[i > 0], thickness, colour);
    }
}

static double cured_thickness(const struct panel *panel, const struct path *path)
{
    return CLAMP(path->width * panel->scale, 1, MOST_THICKNESS);
}

static void paint_thin_paths(const struct panel *panel, const struct paths *paths,
                             struct colour colour, struct picture *picture)
{
    for (const struct path *path = paths->items; path < paths->items + paths->count; path++) {
        /* Thin enough to leave the tool's colour between neighbours at any scale. */
        double thickness =
            fmin(path->width * panel->scale * (path->role == ROLE_FILL ? 0.15 : 0.3), 3);
        if (path->role == ROLE_TEXTURE) /* it has no pixels under it */
            paint_path(panel, paths, path, cured_thickness(panel, path), COLOUR_TEXTURE, picture);
        else
            paint_path(panel, paths, path, thickness, colour, picture);
    }
}

void toolpaint_page(const struct panel *panel, const struct page *page, struct picture *picture)
{
    const struct paths *paths = &page->paths;
    for (size_t i = 0; page_is_hybrid(page) && i < paths->count; i++) {
        const struct path *path = &paths->items[i];
        paint_path(panel, paths, path, cured_thickness(panel, path),
                   path->role == ROLE_FILL ? COLOUR_LASER_FILL : COLOUR_LASER, picture);
    }
    paint_thin_paths(panel, paths, COLOUR_PATH, picture);
}

static bool is_shown(const struct painting *painting, int panel, const struct page *page)
{
    const struct marked_panel *marked = &painting->panels[panel];
    if (marked->panel->axes[1] == 2)
        return true;
    if (painting->pages[panel] > 0)
        return painting->pages[panel] == page->number;
    double height = (marked->point[2] - page->layer.z) / page->layer.dz + 0.5 + GRID_TOLERANCE;
    return height >= 0 && height < 1;
}

static bool add_page(struct painting *painting, struct page *page, struct error *err)
{
    bool is_unpacked = false;
    for (int i = 0; i < painting->count; i++) {
        if (!is_shown(painting, i, page))
            continue;
        const struct marked_panel *marked = &painting->panels[i];
        struct panel *share = &painting->shares[i][toolpaint_index(&painting->tools, page)];
        if ((!is_unpacked && !subject_unpack(painting->subject, page, err))
            || (!share->sums && !panel_reset_like(share, marked->panel, err)))
            return false;
        is_unpacked = true;
        if (share->axes[1] == 2)
            panel_add_cut(share, page, marked->point);
        else
            panel_add_page(share, page);
    }
    return true;
}

/* The finer tools come later, so they show where they overlap the bulk. */
static void paint_shares(const struct painting *painting, struct picture *picture)
{
    for (int i = 0; i < painting->count; i++) {
        struct frame frame = painting->panels[i].panel->frame;
        picture_fill(picture, frame, COLOUR_DARK);
        for (int tool = 0; tool < painting->tools.count; tool++) {
            const double *sums = painting->shares[i][tool].sums;
            for (int at = 0; sums && at < frame.width * frame.height; at++)
                picture_blend(picture, frame.left + at % frame.width, frame.top + at / frame.width,
                              toolpaint_colour(tool), fmin(sums[at], 1));
        }
    }
}

static bool paint_all_paths(struct painting *painting, struct picture *picture, struct error *err)
{
    const struct page *page = &painting->subject->page;
    if (!restart(painting->subject, err))
        return false;
    while (subject_next(painting->subject, err)) {
        struct colour colour = toolpaint_colour(toolpaint_index(&painting->tools, page));
        for (int i = 0; i < painting->count; i++) {
            const struct panel *panel = painting->panels[i].panel;
            if (panel->axes[1] != 2 && is_shown(painting, i, page))
                paint_thin_paths(panel, &page->paths, colour_mix(colour, COLOUR_DARK, 0.7),
                                 picture);
        }
    }
    return !painting->subject->has_failed;
}

bool toolpaint_panels(struct subject *subject, const struct marked_panel *panels, const int *pages,
                      int count, struct figure *figure, struct error *err)
{
    if (!stack_is_carved(subject->reader))
        return true;
    struct painting painting = {
        .subject = subject, .panels = panels, .pages = pages, .count = count
    };
    painting.shares = array_new((size_t)count, sizeof *painting.shares);
    if (!painting.shares)
        return FAIL_MEMORY(err);
    bool ok = toolpaint_list(subject, &painting.tools, err);
    while (ok && subject_next(subject, err))
        ok = add_page(&painting, &subject->page, err);
    if (ok)
        paint_shares(&painting, &figure->picture);
    ok = ok && paint_all_paths(&painting, &figure->picture, err);
    toolpaint_legend(&painting.tools, figure);
    for (int i = 0; i < count; i++) {
        for (int tool = 0; tool < MOST_TOOLS; tool++)
            panel_free(&painting.shares[i][tool]);
    }
    free(painting.shares);
    return ok;
}
