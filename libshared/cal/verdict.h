/* What calopt tells the user when all slices are done. */
#ifndef LITHOPIPE_CAL_VERDICT_H
#define LITHOPIPE_CAL_VERDICT_H

#include "base/reporter.h"
#include "cal/score.h"

struct verdict {
    const char *name; /* of the stack */
    enum unit unit;
    double radius; /* of the part */
    struct score total;
    struct dose_histogram histogram;
    struct slice_score {
        double z;
        struct score score;
    } * slices; /* one for each page */
    size_t slice_count;
    size_t slice_capacity;
};

/* The scores and the exposure as notes, and what is wrong with them as warnings. */
void verdict_tell(const struct verdict *verdict, const struct cal_setup *setup,
                  const struct reporter *reporter);

void verdict_to_json(const struct verdict *verdict, const struct cal_setup *setup,
                     struct bytes *out);

/* A PNG of the doses of the part and of the void. */
bool verdict_draw_histogram(const struct verdict *verdict, struct bytes *png, struct error *err);

#endif
