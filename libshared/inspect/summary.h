/* Measures a whole stack in one pass. */
#ifndef LITHOPIPE_INSPECT_SUMMARY_H
#define LITHOPIPE_INSPECT_SUMMARY_H

#include "base/reporter.h"
#include "inspect/usage.h"
#include "stack/reader.h"

/* Of the finite values of a field or sinogram. With none, the three results are NaN. */
struct value_statistics {
    double min;
    double max;
    double mean;
    uint64_t finite_count;
    uint64_t other_count; /* NaN and infinite */
};

struct page_measures {
    double z;
    double dz;
    double area; /* mask, grey and ldni */
    struct value_statistics values;
};

/* Zero-initialise it. */
struct summary {
    int pages;
    int empty_pages;
    struct box covered; /* by the pages */
    struct box solid;   /* the voxels that are not void */
    double dz_range[2];
    double volume; /* NaN where there is none: for floats, and for carved pages, which overlap */
    struct value_statistics values;
    uint64_t sample_count;
    uint64_t path_count;
    struct usages tools;
    struct bytes keys; /* the first page's further keys */

    bool keeps_layers; /* set this to get `layers`, one for each page */
    struct page_measures *layers;
    size_t layer_capacity;
};

/* Reads the stack to its end. The result does not depend on the number of threads. */
bool summary_measure(struct summary *summary, struct stack_reader *reader,
                     const struct reporter *reporter, struct error *err);

void summary_free(struct summary *summary);

#endif
