#include "morph/masks.h"

#include "morph/brush.h"
#include "raster/arrange.h"
#include "raster/combine.h"

/* Here and below, the octets of an unpacked page are free to serve as scratch. */
bool page_make_mask(struct page *page, struct error *err)
{
    if (page->layer.kind == KIND_GREY) {
        if (!runs_threshold(&page->runs, SOLID / 2, SOLID, &page->octets))
            return FAIL_MEMORY(err);
        runs_swap(&page->runs, &page->octets);
    }
    page->layer.kind = KIND_MASK;
    page->sample_count = 0;
    return true;
}

bool page_regrid(struct page *page, const struct grid *grid, struct error *err)
{
    if (!grid_equal(&page->layer.grid, grid)) {
        struct arrangement arrangement = { .width = grid->width, .height = grid->height };
        grid_offset(grid, &page->layer.grid, &arrangement.left, &arrangement.top);
        if (!runs_arrange(&page->runs, &arrangement, &page->octets))
            return FAIL_MEMORY(err);
        runs_swap(&page->runs, &page->octets);
    }
    page->layer.grid = *grid;
    return true;
}

bool grid_dilated(const struct grid *grid, double radius, struct grid *dilated, struct error *err)
{
    int columns = radius_in_steps(radius, grid->dx);
    int rows = radius_in_steps(radius, grid->dy);
    *dilated = grid_padded(grid, columns, rows, columns, rows);
    if (grid_check_size(dilated->width, dilated->height, err))
        return true;
    error_prefix(err, "the radius %g is too large", radius);
    return false;
}
