/* Which of the machine's tools writes a path, and with what power and speed. */
#ifndef LITHOPIPE_GWL_TOOLSET_H
#define LITHOPIPE_GWL_TOOLSET_H

#include "base/reporter.h"
#include "machine/machine.h"

/* Values from flags, in the order given. An empty name stands for every tool. */
struct tool_values {
    struct tool_value {
        char name[TOOL_NAME_SIZE];
        double value;
    } items[2 * MOST_TOOLS];
    int count;
};

/* Takes "[NAME=]VALUE". */
bool tool_values_parse(const char *text, void *values, struct error *err);

struct tool_request {
    const char *forced; /* the name of the tool for all paths, or NULL */
    struct tool_values powers;
    struct tool_values speeds;
};

struct toolset {
    const struct machine *machine; /* without one, the tools are those that the stack names */
    struct tools tools;            /* in microns; power and speed are those of the scan mode */
    int forced;                    /* an index, or -1 */
    double speed;                  /* of all tools, without a machine */
    const struct reporter *reporter;
    const char *stack_name;
    bool has_warned;
};

/* The machine may be NULL, and then the request has one speed for all. */
bool toolset_init(struct toolset *toolset, const struct machine *machine,
                  const struct tool_request *request, struct error *err);

/* The tool for a voxel, which is in microns. One that is not carved takes the nearest. */
bool toolset_choose(struct toolset *toolset, const struct tool *voxel, bool is_carved, int *index,
                    struct error *err);

/* Warns, once for the whole job, if paths were planned for another voxel than the tool's. */
void toolset_warn_of_misfit(struct toolset *toolset, int index, const struct tool *voxel);

/* Refuses a tool that lacks a value for this use, or that goes beyond the machine's limits. */
bool toolset_check(const struct toolset *toolset, int index, bool removes, struct error *err);

#endif
