#include "morph/algebra.h"

#include <math.h>

#include "base/array.h"

void mask_clear(struct algebra *algebra, struct runs *result)
{
    mask_rectangle(algebra, result, &(struct extent){ 0 });
}

void mask_rectangle(struct algebra *algebra, struct runs *result, const struct extent *extent)
{
    const struct grid *grid = &algebra->grid;
    int left = CLAMP(extent->left, 0, grid->width);
    int right = CLAMP(extent->right, left, grid->width);
    int top = CLAMP(extent->top, 0, grid->height);
    int bottom = left < right ? CLAMP(extent->bottom, top, grid->height) : top;
    const uint32_t span[] = { step_at(left, SOLID), step_at(right, 0) };
    algebra->has_failed = algebra->has_failed || !runs_reset(result, grid->width, grid->height)
                          || !runs_grow(result, 2 * (size_t)(bottom - top) + 1);
    if (algebra->has_failed)
        return;
    runs_add_empty_rows(result, top);
    for (int y = top; y < bottom; y++)
        runs_add_row(result, (struct row){ span, span + 2 });
    runs_add_empty_rows(result, grid->height - bottom);
}

void mask_copy(struct algebra *algebra, struct runs *result, const struct runs *mask)
{
    algebra->has_failed = algebra->has_failed || (result != mask && !runs_copy(mask, result));
}

static void combine(struct algebra *algebra, struct runs *result, const struct runs *other,
                    enum combination how)
{
    if (algebra->has_failed || (how != COMBINE_AND && runs_step_count(other) == 0))
        return;
    algebra->has_failed = !runs_combine(result, other, how, &algebra->scratch);
    runs_swap(result, &algebra->scratch);
}

void mask_and(struct algebra *algebra, struct runs *result, const struct runs *other)
{
    combine(algebra, result, other, COMBINE_AND);
}

void mask_or(struct algebra *algebra, struct runs *result, const struct runs *other)
{
    combine(algebra, result, other, COMBINE_OR);
}

void mask_sub(struct algebra *algebra, struct runs *result, const struct runs *other)
{
    combine(algebra, result, other, COMBINE_SUB);
}

static void grow(struct algebra *algebra, struct runs *result, const struct runs *mask,
                 double radius, bool erodes)
{
    struct disc disc = { fmax(radius, 0), algebra->grid.dx, algebra->grid.dy };
    if (radius_in_steps(disc.radius, fmin(disc.dx, disc.dy)) == 0)
        mask_copy(algebra, result, mask);
    else if (!algebra->has_failed)
        algebra->has_failed =
            !(erodes ? disc_erode : disc_dilate)(mask, &disc, &algebra->workspace, result);
}

void mask_erode(struct algebra *algebra, struct runs *result, const struct runs *mask,
                double radius)
{
    grow(algebra, result, mask, radius, true);
}

void mask_dilate(struct algebra *algebra, struct runs *result, const struct runs *mask,
                 double radius)
{
    grow(algebra, result, mask, radius, false);
}

bool mask_is_empty(const struct algebra *algebra, const struct runs *mask)
{
    return algebra->has_failed || runs_step_count(mask) == 0;
}

double algebra_pixel(const struct algebra *algebra)
{
    return fmax(algebra->grid.dx, algebra->grid.dy);
}

bool algebra_check(const struct algebra *algebra, struct error *err)
{
    return !algebra->has_failed || FAIL_MEMORY(err);
}

void algebra_free(struct algebra *algebra)
{
    disc_workspace_free(&algebra->workspace);
    runs_free(&algebra->scratch);
}
