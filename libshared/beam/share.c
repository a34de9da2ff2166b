#include "beam/share.h"

#include <math.h>

#include "base/array.h"
#include "carve/aperture.h"

/* In pixels: what sampling alone can leave between a feature and the same feature elsewhere. */
#define SLIVER 1.5

/* The finest beam's own band along the outline. */
static double contour_width(const struct sharer *sharer)
{
    return fmax(plan_finest(sharer->plan)->width, algebra_pixel(&sharer->algebra));
}

/* Paths follow a smoothed outline and may miss this much of a region, which so is not covered. */
static double rim(const struct sharer *sharer, const struct tool *tool)
{
    double pixel = algebra_pixel(&sharer->algebra);
    return fmax(CLAMP(tool->width / 4, pixel, SLIVER * pixel), tool->width / 8);
}

/* How far a region reaches into what is covered: past its own rim, and so that a speck is a whole
 * dot. */
static double overlap(const struct sharer *sharer, const struct tool *tool)
{
    return fmax(plan_finest(sharer->plan)->width / 2, rim(sharer, tool));
}

static double lenient_radius(const struct sharer *sharer, const struct tool *tool)
{
    return radius_lenient(&sharer->algebra, tool->width / 2);
}

/* No round beam fills a corner: at 60 degrees it stays a whole radius short. */
static double corner_reach(const struct sharer *sharer, const struct tool *tool)
{
    return tool->width / 2 + algebra_pixel(&sharer->algebra);
}

/*
 * Until the interior is cured, nothing but the layer below holds the band around it. So the
 * interior keeps within that layer too, or the rim of a ceiling would float.
 */
void share_thick(struct sharer *sharer, const struct runs *common, const struct runs *below,
                 struct runs *thick)
{
    const struct beam_plan *plan = sharer->plan;
    struct algebra *algebra = &sharer->algebra;
    double radius = radius_on_grid(algebra, plan->tools.items[plan->thick_tool].width / 2);
    mask_erode(algebra, thick, common, contour_width(sharer) + plan->buffer + radius);
    if (below && !mask_is_empty(algebra, thick)) {
        mask_erode(algebra, &sharer->cover.a, below, contour_width(sharer) + radius);
        mask_and(algebra, thick, &sharer->cover.a);
    }
    mask_dilate(algebra, thick, thick, radius);
}

/* Takes from the room all that is covered, but for the overlap. */
static void leave_out_covered(struct sharer *sharer, const struct tool *tool, struct runs *room)
{
    struct cover *cover = &sharer->cover;
    if (mask_is_empty(&sharer->algebra, &cover->covered))
        return;
    mask_erode(&sharer->algebra, &cover->a, &cover->covered, overlap(sharer, tool));
    mask_sub(&sharer->algebra, room, &cover->a);
}

static void share_plain(struct sharer *sharer, const struct tool *tool, const struct runs *section,
                        struct runs *mask)
{
    struct algebra *algebra = &sharer->algebra;
    mask_erode(algebra, mask, section, contour_width(sharer));
    leave_out_covered(sharer, tool, mask);
    mask_open(algebra, mask, mask, radius_on_grid(algebra, tool->width / 2));
    mask_erode(algebra, &sharer->cover.a, mask, rim(sharer, tool));
    mask_or(algebra, &sharer->cover.covered, &sharer->cover.a);
}

/* Keeps what one spot can cure. Corners stay with it, unless the finest beam does them better. */
static void keep_for_spot(struct sharer *sharer, const struct tool *tool, struct runs *places)
{
    struct algebra *algebra = &sharer->algebra;
    struct cover *cover = &sharer->cover;
    if (mask_is_empty(algebra, places))
        return;
    bool is_fine = tool->width <= plan_finest(sharer->plan)->width;
    mask_open(algebra, &cover->a, places, lenient_radius(sharer, tool));
    mask_dilate(algebra, &cover->b, &cover->a,
                is_fine ? corner_reach(sharer, tool) : SLIVER * algebra_pixel(algebra));
    mask_and(algebra, places, &cover->b);
    mask_keep_touching(algebra, places, &cover->a);
}

/*
 * Only what each spot will really cure counts, so that a notch between two of them is mended. On
 * the part's surface the rim counts too, since no other beam would do better there.
 */
static void cover_with_spots(struct sharer *sharer, const struct tool *tool,
                             const struct runs *section, struct runs *first)
{
    struct algebra *algebra = &sharer->algebra;
    struct cover *cover = &sharer->cover;
    mask_open(algebra, first, first, lenient_radius(sharer, tool));
    aperture_copies(first, &tool->aperture, algebra, &cover->a);
    mask_erode(algebra, &cover->b, section, SLIVER * algebra_pixel(algebra));
    mask_sub(algebra, &cover->a, &cover->b);
    mask_or(algebra, &cover->covered, &cover->a);
    mask_erode(algebra, first, first, algebra_pixel(algebra));
    aperture_copies(first, &tool->aperture, algebra, &cover->a);
    mask_or(algebra, &cover->covered, &cover->a);
}

static void share_shaped(struct sharer *sharer, const struct tool *tool, const struct runs *section,
                         struct runs *mask)
{
    const struct aperture *aperture = &tool->aperture;
    struct algebra *algebra = &sharer->algebra;
    struct runs *places = &sharer->cover.centres;
    struct runs *first = &sharer->cover.needed;
    mask_copy(algebra, mask, section);
    leave_out_covered(sharer, tool, mask);
    aperture_fits(mask, aperture, algebra, places);
    keep_for_spot(sharer, tool, places);
    aperture_tile(places, aperture, algebra, first);
    keep_for_spot(sharer, tool, first);
    aperture_copies(first, aperture, algebra, mask);
    if (mask_is_empty(algebra, mask))
        return;
    mask_or(algebra, &sharer->shaped, mask);

    if (aperture_first_spots(mask, aperture, tool->width, algebra, first))
        cover_with_spots(sharer, tool, section, first);
}

/* Of what stands further out than a corner's tip, sets apart the widened and the unreached. */
static void find_thin_features(struct sharer *sharer, const struct runs *section)
{
    const struct tool *finest = plan_finest(sharer->plan);
    struct algebra *algebra = &sharer->algebra;
    struct cover *cover = &sharer->cover;
    double radius = lenient_radius(sharer, finest);
    mask_erode(algebra, &cover->centres, section, radius);
    mask_dilate(algebra, &cover->a, &cover->centres, radius + corner_reach(sharer, finest));
    mask_copy(algebra, &sharer->unreached, section);
    mask_sub(algebra, &sharer->unreached, &cover->a);
    mask_sub(algebra, &sharer->unreached, &sharer->shaped);
    mask_copy(algebra, &sharer->widened, &sharer->unreached);
    if (mask_is_empty(algebra, &sharer->unreached))
        return;
    double thinnest = sharer->plan->thinnest;
    mask_open(algebra, &cover->a, section, radius_on_grid(algebra, thinnest / 2));
    mask_dilate(algebra, &cover->a, &cover->a, thinnest / 2 + algebra_pixel(algebra));
    mask_and(algebra, &sharer->widened, &cover->a);
    mask_sub(algebra, &sharer->unreached, &cover->a);
}

/* Beside an aperture's work, what is left can be a mere sliver of the surface. */
static void share_rest_of_shaped(struct sharer *sharer, const struct runs *section,
                                 struct runs *mask)
{
    const struct tool *finest = plan_finest(sharer->plan);
    struct algebra *algebra = &sharer->algebra;
    struct cover *cover = &sharer->cover;
    double radius = lenient_radius(sharer, finest);
    mask_dilate(algebra, &cover->allowed, &cover->centres, radius);
    mask_copy(algebra, &cover->needed, &cover->allowed);
    mask_sub(algebra, &cover->needed, &cover->covered);
    cover_drop_slivers(cover, algebra, SLIVER * algebra_pixel(algebra), false);
    cover_needed(cover, algebra, radius, finest->width / 2);
    mask_or(algebra, &cover->mask, &sharer->widened);

    struct runs *rest = &sharer->unreached;
    mask_dilate(algebra, mask, &cover->mask, corner_reach(sharer, finest));
    mask_sub(algebra, mask, &sharer->unreached);
    mask_copy(algebra, rest, section);
    mask_sub(algebra, rest, &cover->covered);
    mask_sub(algebra, rest, &sharer->shaped);
    mask_and(algebra, mask, rest);

    /* Left as a thin tail, a strip of the surface would get a line along it, half outside. */
    mask_sub(algebra, mask, &cover->mask);
    cover_add_near(cover, algebra, radius, mask, algebra_pixel(algebra));
    mask_or(algebra, mask, &cover->mask);
    mask_keep_touching(algebra, mask, &cover->mask);
    mask_sub(algebra, rest, mask);
}

static bool is_too_wide(struct sharer *sharer, const struct runs *section, const struct runs *thick)
{
    struct algebra *algebra = &sharer->algebra;
    const struct grid *grid = &algebra->grid;
    struct runs *band = &sharer->cover.a;
    if (sharer->plan->widest_band >= fmin(grid->width * grid->dx, grid->height * grid->dy))
        return false;
    mask_copy(algebra, band, section);
    mask_sub(algebra, band, thick);
    mask_erode(algebra, band, band, sharer->plan->widest_band / 2);
    return !mask_is_empty(algebra, band);
}

void share_thin(struct sharer *sharer, const struct runs *section, const struct runs *thick)
{
    const struct tools *tools = &sharer->plan->tools;
    struct algebra *algebra = &sharer->algebra;
    mask_erode(algebra, &sharer->cover.covered, thick,
               rim(sharer, &tools->items[sharer->plan->thick_tool]));
    mask_clear(algebra, &sharer->shaped);
    for (int i = 0; i + 1 < tools->count; i++) {
        const struct tool *tool = &tools->items[i];
        if (aperture_is_shaped(&tool->aperture))
            share_shaped(sharer, tool, section, &sharer->masks[i]);
        else
            share_plain(sharer, tool, section, &sharer->masks[i]);
    }

    struct runs *finest = &sharer->masks[tools->count - 1];
    find_thin_features(sharer, section);
    if (mask_is_empty(algebra, &sharer->shaped)) {
        mask_copy(algebra, finest, section);
        mask_sub(algebra, finest, &sharer->unreached);
        leave_out_covered(sharer, plan_finest(sharer->plan), finest);
    } else {
        share_rest_of_shaped(sharer, section, finest);
    }
    sharer->is_too_wide = is_too_wide(sharer, section, thick);
}

void sharer_free(struct sharer *sharer)
{
    for (int i = 0; i < MOST_TOOLS; i++)
        runs_free(&sharer->masks[i]);
    runs_free(&sharer->widened);
    runs_free(&sharer->unreached);
    runs_free(&sharer->shaped);
    cover_free(&sharer->cover);
    algebra_free(&sharer->algebra);
}
