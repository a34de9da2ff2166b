/* One page of a stack, and what the first page says about them all. See lithopipe-stack(5). */
#ifndef LITHOPIPE_STACK_PAGE_H
#define LITHOPIPE_STACK_PAGE_H

#include "base/box.h"
#include "base/bytes.h"
#include "base/length.h"
#include "raster/runs.h"
#include "stack/grid.h"
#include "stack/paths.h"

enum {
    STACK_FORMAT_VERSION = 1,
    STACK_MOST_PAGES = 1000000
};

enum page_kind {
    KIND_MASK,
    KIND_GREY,
    KIND_FIELD,
    KIND_LDNI,
    KIND_SINOGRAM
};

/* In the order of enum page_kind, with NULL after them. */
extern const char *const page_kind_names[];

/* Whether pages of this kind hold `runs`. The others hold `values`. */
static inline bool kind_has_runs(enum page_kind kind)
{
    return kind != KIND_FIELD && kind != KIND_SINOGRAM;
}

/* Where a ray through voxel centres meets the surface. Stored as seven floats. */
struct surface_sample {
    float axis; /* of the ray: 0 is x, 1 is y, 2 is z */
    float column;
    float row;
    float depth;     /* from that voxel's centre, along the axis */
    float normal[3]; /* of length 1, outward */
};

/* All that a page says of itself, apart from further keys. */
struct layer {
    enum page_kind kind;
    enum unit unit;
    struct grid grid;
    double z;
    double dz;
};

enum packing {
    PACKING_NONE,
    PACKING_PACKBITS,
    PACKING_DEFLATE
};

/* Zero-initialise it. It keeps its memory from one use to the next. */
struct page {
    struct layer layer;
    int number;        /* from 1, in the stack that it was read from */
    struct bytes keys; /* "key=value" lines beyond those of the layer and the header */

    struct runs runs; /* mask, grey and ldni; an ldni page's raster is its mask */
    float *values;    /* field and sinogram, row by row */
    size_t value_capacity;
    struct surface_sample *samples; /* ldni */
    size_t sample_count;
    size_t sample_capacity;
    struct paths paths; /* on a page of any kind */

    /* The raster as the file has it, so that threads can share the coding. See packing.h. */
    struct bytes packed;
    enum packing packing;
    struct runs octets;
};

struct stack_header {
    struct box bounds;
    int most_pages;
    struct bytes history; /* the commands that made the stack, a line each */
    int slab;             /* K of slab_count, or 0 for a whole stack */
    int slab_count;
    double own[2];
    char source[16]; /* tells the slabs of one mesh from those of another; may be empty */
    double spent;    /* how much of the overlap work across layers has spoilt */
    double sound[2]; /* the z range that is still as the whole's; empty if all its pages are */
};

/* Starts the page afresh: no keys, samples or paths, and runs reset or values allocated. */
bool page_reset(struct page *page, const struct layer *layer, struct error *err);

/* As page_reset, with the keys and number of the page that it is made from. */
bool page_derive(struct page *page, const struct layer *layer, const struct page *source,
                 struct error *err);

bool page_add_sample(struct page *page, const struct surface_sample *sample, struct error *err);

/* Copies the value of a further key, cut to fit. False if the page does not have it. */
bool page_key(const struct page *page, const char *key, char *value, size_t size);

/* Whether a carver has given the page to a tool. Such pages need not share a grid or be in order.
 */
bool page_is_carved(const struct page *page);

/* Whether the page's raster is a projector's mask, to be shown while its paths are scanned. */
bool page_is_hybrid(const struct page *page);

void page_free(struct page *page);

/* A deep copy. Zero-initialise the target. */
bool stack_header_copy(struct stack_header *copy, const struct stack_header *header,
                       struct error *err);
void stack_header_free(struct stack_header *header);

/* The space that a page covers. */
struct box layer_box(const struct layer *layer);

#endif
