/* The profiles of pipelines/machines/, which the build compiles in. */
#ifndef LITHOPIPE_MACHINE_SHIPPED_H
#define LITHOPIPE_MACHINE_SHIPPED_H

struct shipped_profile {
    const char *name;
    const char *text;
};

/* Ends with a NULL name. */
extern const struct shipped_profile shipped_profiles[];

#endif
