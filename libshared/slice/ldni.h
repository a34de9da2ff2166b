/* The depths and normals themselves, for --ldni: samples on rays along all three axes. */
#ifndef LITHOPIPE_SLICE_LDNI_H
#define LITHOPIPE_SLICE_LDNI_H

#include "slice/plan.h"
#include "slice/rays.h"

/* The samples of the rays along z, by layer. These cross all layers, so they are cast first. */
struct upright_samples {
    struct layer_samples {
        struct surface_sample *items;
        size_t count;
        size_t capacity;
    } * layers;
    int layer_count;
};

/* Zero-initialise the samples, and free them whatever the result. */
bool ldni_cast_upright(const struct mesh *mesh, const struct slice_plan *plan,
                       struct upright_samples *samples, struct error *err);

void upright_samples_free(struct upright_samples *samples);

/* Adds the samples of rays that lie in the page's own plane. */
bool ldni_add_level(const struct mesh *mesh, const struct lattice *lattice, const struct rays *rays,
                    struct page *page, struct error *err);

#endif
