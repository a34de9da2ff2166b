/* The keys of a sinogram page. See lithopipe-stack(5). */
#ifndef LITHOPIPE_STACK_SINOGRAM_H
#define LITHOPIPE_STACK_SINOGRAM_H

#include "stack/page.h"

/* Lengths are in the stack's unit, and angles in degrees. */
struct sinogram {
    int columns;
    int angles;
    double axis[2]; /* cx and cy */
    double u0;
    double du;
    double angle0;
    double dangle;
    double threshold; /* this and `full` are 0 where the values are not a printer's light */
    double full;
    char optics[200];  /* what the light was optimised for, or "" */
    int slice_size[2]; /* columns and rows of the slice that it came from, or 0 */
};

static inline double sinogram_u(const struct sinogram *sinogram, double column)
{
    return sinogram->u0 + (column + 0.5) * sinogram->du;
}

/* Starts a page for a slice. It keeps the slice's x0, y0, dx and dy, to give that grid back. */
bool sinogram_start_page(const struct sinogram *sinogram, const struct page *slice,
                         struct page *page, struct error *err);

/* Adds to the page the further keys of the source that are not a sinogram's own. */
bool sinogram_pass_on_keys(const struct page *source, struct page *page, struct error *err);

/* Refuses another kind of page, and keys that are missing or not valid. */
bool sinogram_from_page(const struct page *page, struct sinogram *sinogram, struct error *err);

/* Refuses a page whose keys are not those of the first. */
bool sinogram_check_page(const struct sinogram *first, const struct page *page, struct error *err);

/* Whether the angles cover this many degrees, in either direction. */
bool sinogram_spans(const struct sinogram *sinogram, double degrees);

/* The height that goes to the canvas's middle: the boundary of layers nearest to the bounds' own.
 */
double sinogram_middle_z(const struct layer *layer, const struct box *bounds);

#endif
