/* A labelled PNG picture of a stack. See stackview(1). */
#ifndef LITHOPIPE_VIEW_VIEW_H
#define LITHOPIPE_VIEW_VIEW_H

#include "base/bytes.h"
#include "base/length.h"
#include "base/reporter.h"

enum {
    VIEW_SHORTEST_SIDE = 256,
    VIEW_LONGEST_SIDE = 4096,
    VIEW_MOST_TILES = 100
};

enum view_style {
    VIEW_BY_KIND,
    VIEW_LAYER,
    VIEW_SHEET,
    VIEW_SECTIONS,
    VIEW_SOLID
};

struct view_request {
    enum view_style style;
    int size[2];
    int page;            /* layer: from 1, or 0 to go by z */
    struct length at[3]; /* sections, and z for a layer; the middle where not given */
    int tiles;           /* sheet */
    double azimuth;      /* solid: see camera_at */
    double elevation;
    const char *marks_path; /* a mask to draw over the stack, or NULL */
};

/* Appends the PNG file. */
bool view_render(const char *input_path, const struct view_request *request,
                 const struct reporter *reporter, struct bytes *png, struct error *err);

/* Reads the whole stack before it writes anything. Either path may be "-". */
bool view_stack(const char *input_path, const struct view_request *request, const char *output_path,
                const struct reporter *reporter, struct error *err);

#endif
