/* The job.csv of a folder, which pairs laser files and masks step by step. */
#ifndef LITHOPIPE_SCANREAD_LIST_H
#define LITHOPIPE_SCANREAD_LIST_H

#include "machine/machine.h"
#include "scanread/remarks.h"

struct step {
    double number; /* 0 if the format has none */
    double z;
    const struct tool *tool;
    bool recoats;
};

struct list_row {
    int line;
    struct step step;
    double thickness;
    char *laser; /* these are paths, or NULL */
    char *mask;
};

/* Zero-initialise it, and free it whatever the result. */
struct list {
    struct bytes path;
    struct list_row *rows;
    size_t count;
    size_t capacity;
};

/* Refuses a name, of `size` bytes, that is no tool of the machine. */
bool step_find_tool(const struct machine *machine, const char *name, size_t size,
                    const struct tool **tool, struct error *err);

bool list_is_in(const char *folder);
bool list_read(struct list *list, const char *folder, const struct machine *machine,
               struct remarks *remarks, struct error *err);
void list_free(struct list *list);

#endif
