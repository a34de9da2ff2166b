/* A flat cut through a stack, resampled by area onto the pixels of a frame. */
#ifndef LITHOPIPE_VIEW_PANEL_H
#define LITHOPIPE_VIEW_PANEL_H

#include "stack/page.h"
#include "view/picture.h"

/* The least and greatest finite values that were added, and whether any was not a number. */
struct value_range {
    double low;
    double high;
    bool has_nan;
};

/* Zero-initialise it. */
struct panel {
    struct frame frame;
    int axes[2]; /* the stack's axes that run to the right and upward */
    double left; /* in the stack's coordinates */
    double top;
    double scale; /* pixels per unit */
    struct value_range range;

    /* Both are weighted by the share of the pixel. Runs count from 0 to 1. */
    double *sums;
    double *shares; /* of values that are numbers; not kept for runs */
    double *line;   /* scratch: one row of sums, then one of shares */
};

struct value_range range_empty(void);
void range_unite(struct value_range *range, const struct value_range *other);

/* The pixels that a length takes at a scale: at least one. */
int panel_pixels(double length, double scale);

/* Shows the box along two of its axes. The frame is left at the picture's corner. */
bool panel_reset(struct panel *panel, const struct box *box, int across, int up, double scale,
                 struct error *err);

/* An empty panel in the same place. */
bool panel_reset_like(struct panel *panel, const struct panel *model, struct error *err);

/* For an xy panel. */
void panel_add_page(struct panel *panel, const struct page *page);

/* For an xz or yz panel: the page's row or column that holds the point, if there is one. */
void panel_add_cut(struct panel *panel, const struct page *page, const double point[3]);

/* Where a point of the stack falls in the picture. */
void panel_place(const struct panel *panel, const double point[3], double place[2]);

void panel_free(struct panel *panel);

#endif
