#include "carve/recoat.h"

#include <math.h>

double recoat_flow_seconds(const struct laser_printer *printer, double band, double layer)
{
    return 12 * printer->viscosity * band * band / (printer->pressure * layer * layer);
}

double recoat_widest_band(const struct laser_printer *printer, double layer)
{
    return layer * sqrt(printer->recoat_time / recoat_flow_seconds(printer, 1, 1));
}

static bool survives(struct algebra *algebra, const struct runs *mask, int pixels,
                     struct runs *scratch)
{
    mask_erode(algebra, scratch, mask, pixels * algebra_pixel(algebra));
    return !mask_is_empty(algebra, scratch);
}

double mask_widest_band(struct algebra *algebra, const struct runs *mask, struct runs *scratch)
{
    if (mask_is_empty(algebra, mask))
        return 0;
    int leaves_some = 0;
    int leaves_none = 16;
    for (; survives(algebra, mask, leaves_none, scratch); leaves_none *= 4)
        leaves_some = leaves_none;
    while (leaves_none - leaves_some > 1) {
        int middle = (leaves_some + leaves_none) / 2;
        if (survives(algebra, mask, middle, scratch))
            leaves_some = middle;
        else
            leaves_none = middle;
    }
    return 2 * leaves_none * algebra_pixel(algebra);
}

bool page_is_beam_carved(const struct page *page)
{
    char text[32];
    return page_is_carved(page) && page_key(page, "thick", text, sizeof text);
}
