/* Hatches one page in place, whether it is plain, hybrid or for a grid of spots. */
#ifndef LITHOPIPE_HATCH_HATCHER_H
#define LITHOPIPE_HATCH_HATCHER_H

#include "hatch/planner.h"
#include "machine/tool.h"
#include "morph/algebra.h"

/* Zero-initialise it. It only lends its memory. */
struct hatcher {
    struct planner planner;
    struct paths old_paths;
    struct algebra algebra;
    struct page scanned; /* what the middle of a grid of spots scans */
};

/* The page comes packed and leaves packed. Its textures stay, after the new paths. */
bool hatcher_run(struct hatcher *hatcher, struct page *page, const struct tool *tool,
                 const struct hatch_style *style, struct error *err);

void hatcher_free(struct hatcher *hatcher);

#endif
