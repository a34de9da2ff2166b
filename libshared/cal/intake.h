/* Gathers a stack's pages into groups that fill the lanes. */
#ifndef LITHOPIPE_CAL_INTAKE_H
#define LITHOPIPE_CAL_INTAKE_H

#include "cal/batch.h"
#include "morph/follower.h"

enum {
    GROUP_MOST_PAGES = 256,
    NO_LANE = -1
};

/* An empty page needs no lane, and one like the page before shares its lane. Zero-initialise it. */
struct slice_group {
    int lane_count;
    struct slice_masks slices[LANES];
    int repeats[LANES];

    int page_count;
    struct page pages[GROUP_MOST_PAGES]; /* only their layers and keys */
    int lanes[GROUP_MOST_PAGES];
};

/* Zero-initialise it. */
struct intake {
    const struct cal_setup *setup;
    struct stack_reader *reader;
    struct follower inserts; /* with no reader if there are none */
    struct page page;
    bool has_ended;
    bool has_met_insert;
    double radius; /* of the part so far */
};

bool intake_open(struct intake *intake, const struct cal_setup *setup, struct stack_reader *reader,
                 struct error *err);

/* A group with no pages is the end. */
bool intake_next(struct intake *intake, struct slice_group *group, struct error *err);

void intake_free(struct intake *intake);
void slice_group_free(struct slice_group *group);

#endif
