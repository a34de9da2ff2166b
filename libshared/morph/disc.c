#include "morph/disc.h"

#include "base/array.h"

static bool grow(const struct runs *mask, const struct disc *disc, bool grows_void,
                 struct disc_workspace *workspace, struct runs *result)
{
    if (!strips_build(mask, grows_void, &workspace->strips))
        return false;
    struct extent window = workspace->strips.extent;
    if (!grows_void && workspace->strips.count > 0) {
        int columns = radius_in_steps(disc->radius, disc->dx);
        int rows = radius_in_steps(disc->radius, disc->dy);
        window = (struct extent){ MAX(window.left - columns, 0), MAX(window.top - rows, 0),
                                  MIN(window.right + columns, mask->width),
                                  MIN(window.bottom + rows, mask->height) };
    }
    return bitmap_reset(&workspace->bitmap, &window)
           && brush_paint(&workspace->brush, &workspace->strips, disc, &workspace->bitmap)
           && bitmap_to_runs(&workspace->bitmap, grows_void, mask->width, mask->height, result);
}

bool disc_erode(const struct runs *mask, const struct disc *disc, struct disc_workspace *workspace,
                struct runs *result)
{
    return grow(mask, disc, true, workspace, result);
}

bool disc_dilate(const struct runs *mask, const struct disc *disc, struct disc_workspace *workspace,
                 struct runs *result)
{
    return grow(mask, disc, false, workspace, result);
}

void disc_workspace_free(struct disc_workspace *workspace)
{
    strips_free(&workspace->strips);
    brush_free(&workspace->brush);
    bitmap_free(&workspace->bitmap);
}
