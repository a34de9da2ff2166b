#include "morph/disc.h"

#include "base/array.h"

static struct extent extent_of(const struct tier *tier)
{
    struct extent extent = { 0 };
    if (tier->strips)
        return tier->strips->extent;
    return runs_extent(tier->mask, &extent) ? extent : (struct extent){ 0 };
}

static bool is_empty(const struct extent *extent)
{
    return extent->left >= extent->right || extent->top >= extent->bottom;
}

/* Only the middle of a span that is wider than the disc can stay. In a lattice, that is often none.
 */
static struct extent find_survivors(const struct tier *tier)
{
    const struct runs *mask = tier->mask;
    int columns = radius_in_steps(tier->disc.radius, tier->disc.dx);
    struct extent found = { mask->width, mask->height, 0, 0 };
    for (int y = 0; y < mask->height; y++) {
        struct row row = runs_row(mask, y);
        for (const uint32_t *step = row.begin; step < row.end; step += 2) {
            int left = step_column(step[0]) + columns;
            int right = step_column(step[1]) - columns;
            if (left < right)
                found = (struct extent){ MIN(found.left, left), MIN(found.top, y),
                                         MAX(found.right, right), y + 1 };
        }
    }
    int rows = radius_in_steps(tier->disc.radius, tier->disc.dy);
    struct extent whole = extent_of(tier);
    found.top = MAX(found.top, whole.top + rows);
    found.bottom = MIN(found.bottom, whole.bottom - rows);
    return found;
}

static struct extent erosion_window(const struct tier *tiers, int count)
{
    int widest = 0;
    for (int i = 1; i < count; i++)
        widest = tiers[i].disc.radius > tiers[widest].disc.radius ? i : widest;
    struct extent window = find_survivors(&tiers[widest]);
    for (int i = 0; i < count; i++) {
        struct extent extent = i == widest ? window : extent_of(&tiers[i]);
        window =
            (struct extent){ MAX(window.left, extent.left), MAX(window.top, extent.top),
                             MIN(window.right, extent.right), MIN(window.bottom, extent.bottom) };
    }
    return window;
}

static struct extent dilation_window(const struct tier *tiers, int count)
{
    int width = tiers->mask->width;
    int height = tiers->mask->height;
    struct extent window = { width, height, 0, 0 };
    for (const struct tier *tier = tiers; tier < tiers + count; tier++) {
        struct extent extent = extent_of(tier);
        if (is_empty(&extent))
            continue;
        int columns = radius_in_steps(tier->disc.radius, tier->disc.dx);
        int rows = radius_in_steps(tier->disc.radius, tier->disc.dy);
        window.left = CLAMP(extent.left - columns, 0, window.left);
        window.top = CLAMP(extent.top - rows, 0, window.top);
        window.right = CLAMP(extent.right + columns, window.right, width);
        window.bottom = CLAMP(extent.bottom + rows, window.bottom, height);
    }
    return window;
}

/* Erosion is what stays unpainted when the void is grown. */
static bool grow(const struct tier *tiers, int count, bool grows_void,
                 struct disc_workspace *workspace, struct runs *result)
{
    struct extent window =
        grows_void ? erosion_window(tiers, count) : dilation_window(tiers, count);
    if (is_empty(&window))
        window = (struct extent){ 0 };
    if (!bitmap_reset(&workspace->bitmap, &window))
        return false;
    for (int i = 0; i < count && !is_empty(&window); i++) {
        const struct strips *strips = tiers[i].strips ? tiers[i].strips : &workspace->strips;
        if (!tiers[i].strips && !strips_build(tiers[i].mask, grows_void, &workspace->strips))
            return false;
        if (!brush_paint(&workspace->brush, strips, &tiers[i].disc, &workspace->bitmap))
            return false;
    }
    return bitmap_to_runs(&workspace->bitmap, grows_void, tiers->mask->width, tiers->mask->height,
                          result);
}

bool tiers_erode(const struct tier *tiers, int count, struct disc_workspace *workspace,
                 struct runs *result)
{
    return grow(tiers, count, true, workspace, result);
}

bool tiers_dilate(const struct tier *tiers, int count, struct disc_workspace *workspace,
                  struct runs *result)
{
    return grow(tiers, count, false, workspace, result);
}

bool disc_erode(const struct runs *mask, const struct disc *disc, struct disc_workspace *workspace,
                struct runs *result)
{
    return tiers_erode(&(struct tier){ mask, *disc, NULL }, 1, workspace, result);
}

bool disc_dilate(const struct runs *mask, const struct disc *disc, struct disc_workspace *workspace,
                 struct runs *result)
{
    return tiers_dilate(&(struct tier){ mask, *disc, NULL }, 1, workspace, result);
}

void disc_workspace_free(struct disc_workspace *workspace)
{
    strips_free(&workspace->strips);
    brush_free(&workspace->brush);
    bitmap_free(&workspace->bitmap);
}
