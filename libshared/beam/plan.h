/* What the user asks of beamcarve, and the same settled for one stack. */
#ifndef LITHOPIPE_BEAM_PLAN_H
#define LITHOPIPE_BEAM_PLAN_H

#include "machine/tool.h"

/* Lengths are still as typed. */
struct beam_request {
    const struct profile_request *machine;
    struct beam_flag {
        char name[TOOL_NAME_SIZE];
        struct length diameter;
        const char *pattern; /* COLSxROWS@PITCH, or NULL for a plain beam */
    } beams[MOST_TOOLS];
    int beam_count;
    struct length thick;
    struct length buffer;
    struct length thinnest;
    const char *unreached_path;
};

/* These take "NAME=DIAMETER" and "NAME=SPOT:COLSxROWS@PITCH". The text must outlive the request. */
bool beam_parse_plain(const char *text, void *request, struct error *err);
bool beam_parse_aperture(const char *text, void *request, struct error *err);

/* Whether flags give any aperture, or any plain beam. */
bool beam_request_has(const struct beam_request *request, bool is_shaped);

/* Lengths are in the stack's unit. */
struct beam_plan {
    struct layer first;
    struct tools tools; /* in the order in which they choose; the last is the finest plain beam */
    int thick_tool;     /* the widest plain beam */
    int group_size;     /* layers in a thick one */
    double buffer;
    double thinnest;
    double widest_band; /* that resin flows under in time; INFINITY without a machine */
};

static inline const struct tool *plan_finest(const struct beam_plan *plan)
{
    return &plan->tools.items[plan->tools.count - 1];
}

bool beam_plan(const struct beam_request *request, const struct layer *first,
               struct beam_plan *plan, struct error *err);

#endif
