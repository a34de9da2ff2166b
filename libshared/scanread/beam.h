/* The state of a laser printer, which every format's commands turn into cured lines. */
#ifndef LITHOPIPE_SCANREAD_BEAM_H
#define LITHOPIPE_SCANREAD_BEAM_H

#include "scanread/list.h"
#include "scanread/mirrors.h"
#include "scanread/remarks.h"
#include "scanread/scan.h"

struct beam {
    const struct machine *machine;
    struct mirrors mirrors;
    struct remarks remarks;
    struct scan_lines *lines;
    const struct tool *spare_tool; /* for a job that names none; may be NULL */
    bool has_used_spare_tool;
    double layer; /* for a job that has no heights */
    double last_lit_z;

    /* Of the file that is being read. */
    const struct list_row *row; /* NULL outside a folder */
    struct step step;           /* as last announced; its tool is NULL until then */
    const struct tool *tool;
    double z; /* NAN until it is set */
    double depth;
    bool was_lit;
};

void beam_begin_file(struct beam *beam, const struct list_row *row);

/* Selects the step's tool. Refuses a step that is not the list's. */
bool beam_begin_step(struct beam *beam, const struct step *step, struct error *err);

/* The same for text such as "step 12 z=0.24 tool=small recoat=0". Other text is no step. */
bool beam_read_step(struct beam *beam, const char *text, bool *is_step, struct error *err);

/* Falls back on the spare tool if none is selected. */
bool beam_require_tool(struct beam *beam, struct error *err);

/*
 * One of these comes before lines are drawn, and again when the tool, z or power has changed. The
 * power is in per cent, and was rounded to a multiple of `resolution`.
 */
bool beam_light(struct beam *beam, double power, double resolution, struct error *err);
bool beam_light_to_depth(struct beam *beam, double depth, struct error *err);

/* A line in the machine's mm. */
bool beam_draw(struct beam *beam, const double from[2], const double to[2], struct error *err);

/* A move that is straight in the mirrors' shares, and so bent by a true scanner. */
bool beam_sweep(struct beam *beam, const double from[2], const double to[2], struct error *err);

/* Warns of a lit speed, in mm/s, that is wrong wherever between the two bounds it truly lies. */
void beam_check_speed(struct beam *beam, double speed, double least, double most);

#endif
