/* How long a job takes on a laser or hybrid printer: scanning, masks and recoating. */
#ifndef LITHOPIPE_TIMING_VAT_H
#define LITHOPIPE_TIMING_VAT_H

#include "morph/algebra.h"
#include "timing/scan.h"

/* Zero-initialise it, start its scan, set its bottom, and free it whatever happens. */
struct vat_job {
    struct scan scan;
    double bottom; /* of the stack's bounds */
    long recoats;  /* moves up and down */
    double recoat_seconds;
    double flow_seconds;
    bool is_hybrid;
    long masks;
    double mask_seconds;      /* for which the projector is lit, mostly while the laser scans */
    double projector_seconds; /* of the whole job, were there no laser */
    double seconds;
    bool owes_recoat; /* a page with nothing to print hands its recoat on */
    int bare_page;    /* the first that has something solid and no paths, or 0 */

    struct layer open_layer; /* whose pages are being added, if its dz is not 0 */
    bool is_recoated;
    double widest_band; /* of its pages on other grids */
    struct runs cured;
    struct runs scratch;
    struct algebra algebra;
};

/* The page is unpacked. */
bool vat_add_page(struct vat_job *job, const struct page *page, struct error *err);

/* After the last page. Refuses a job with nothing in it. */
bool vat_finish(struct vat_job *job, struct error *err);

void vat_free(struct vat_job *job);

#endif
