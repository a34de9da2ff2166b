/* What a comparison found: as text, as JSON, and against the user's limits. */
#ifndef LITHOPIPE_COMPARE_FINDINGS_H
#define LITHOPIPE_COMPARE_FINDINGS_H

#include "compare/compare.h"
#include "compare/difference.h"
#include "compare/farthest.h"

struct comparison {
    struct layer first;
    double skin;
    struct tally tally;
    struct farthest missing; /* the design's voxel that is farthest from the print */
    struct farthest excess;  /* and the other way round */
};

/* Of the two, the missing one in a tie. */
const struct farthest *comparison_worst(const struct comparison *comparison);

/* Fails with one line that names every limit that is not met. */
bool comparison_judge(const struct comparison *comparison, const struct compare_limits *limits,
                      struct error *err);

void comparison_to_text(const struct comparison *comparison, struct bytes *out);
void comparison_to_json(const struct comparison *comparison, bool passes, struct bytes *out);

#endif
