/* What the ways of finding distances share: their input, their output and their limits. */
#ifndef LITHOPIPE_DISTANCE_JOB_H
#define LITHOPIPE_DISTANCE_JOB_H

#include "base/cpu.h"
#include "stack/reader.h"
#include "stack/writer.h"

struct distance_job {
    struct stack_reader *reader;
    struct stack_writer *writer;
    struct layer first;
    bool is_2d;
    double limit; /* INFINITY for none */
    double memory;
    enum simd simd;
};

/* Reads a page, still packed. In 3D it refuses one that is not where the even layers put it. */
bool job_read(const struct distance_job *job, struct page *page, bool *is_end, struct error *err);

/* Unpacks the page and gives its solid pixels. Only a grey page keeps its own runs. */
bool job_unpack(const struct distance_job *job, struct page *page, struct runs *mask,
                struct error *err);

/* How many layers away a voxel can be and still matter, given `slack` beyond the limit. */
int job_reach(const struct distance_job *job, double slack);

/*
 * Makes the page a packed field and gives the place of its values, with plane_room, or NULL
 * without memory. Writing them there spares a copy of each page.
 */
void *page_become_field(struct page *page);

#endif
