/* A stack's solid, held whole as runs, and the voxels' corners that a condition takes. */
#ifndef LITHOPIPE_STRESS_BODY_H
#define LITHOPIPE_STRESS_BODY_H

#include "stack/reader.h"
#include "stress/request.h"

/* Columns, rows and pages. Corner n of a row is the left one of voxel n. */
struct index_box {
    int low[3];
    int high[3]; /* included */
};

/* Zero-initialise it. */
struct body {
    struct layer first;
    struct page *pages; /* masks */
    int page_count;
    size_t page_capacity;
    struct index_box corners; /* around all that is solid */
};

/* Refuses a slab, and a stack with nothing solid. */
bool body_read(struct body *body, struct stack_reader *reader, struct error *err);
void body_free(struct body *body);

/* Of a corner, in the model's coordinates. A voxel's middle is at its index plus a half. */
void body_position(const struct body *body, const double index[3], double position[3]);

/* The corners that a condition's face or box takes, which may be none. */
struct index_box body_select(const struct body *body, const struct condition *condition);

/* One corner of one solid voxel. */
struct touch {
    int voxel[3];
    int corner[3];
    const uint32_t *span; /* the step at which the voxel's span begins */
};

/* Visits, for each solid voxel, each of its corners that is in the box. */
void body_visit(const struct body *body, const struct index_box *box,
                void (*visit)(void *context, const struct touch *touch), void *context);

#endif
