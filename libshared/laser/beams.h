/* Which of the machine's beams scans a path, how fast, and with what power. */
#ifndef LITHOPIPE_LASER_BEAMS_H
#define LITHOPIPE_LASER_BEAMS_H

#include "gwl/toolset.h"

enum {
    ROLE_COUNT = ROLE_TEXTURE + 1
};

/* What flags override. */
struct beam_request {
    struct tool_values powers;
    struct tool_values speeds; /* of all roles */
    struct tool_values role_speeds[ROLE_COUNT];
};

struct beam {
    const struct tool *tool;
    double power;
    double speeds[ROLE_COUNT];
    bool is_used[ROLE_COUNT];
};

struct beams {
    const struct machine *machine;
    struct beam items[MOST_TOOLS]; /* in the order of the machine's tools */
};

bool beams_init(struct beams *beams, const struct machine *machine,
                const struct beam_request *request, struct error *err);

/* The index of the beam that serves where no path asks for one. */
int beams_finest(const struct beams *beams);

/*
 * The beam for a path, refusing one that is not what the path was planned for. `before` is that of
 * the page's previous path, or -1.
 */
bool beams_choose(const struct beams *beams, const struct page *page, const struct path *path,
                  int before, int *index, struct error *err);

/* Notes that a beam scans this role, refusing a speed beyond the machine's limits. */
bool beams_use(struct beams *beams, int index, enum path_role role, struct error *err);

/* The power that cures this deep, in per cent. */
double beams_power(const struct beams *beams, int index, double depth);

/*
 * The same as a whole number of the `levels` that make 100 per cent. With no
 * levels it only checks that the laser is strong enough.
 */
bool beams_level(const struct beams *beams, int index, double depth, int levels, int *level,
                 struct error *err);

/* A path that is this short is a dot, whatever the number of its points. */
static inline bool beam_sees_dot(const struct tool *tool, double length)
{
    return length < tool->width / 100;
}

#endif
