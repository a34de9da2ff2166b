/* The polylines that a page may carry, in print order. They lie in the page's plane. */
#ifndef LITHOPIPE_STACK_PATHS_H
#define LITHOPIPE_STACK_PATHS_H

#include <stddef.h>

#include "base/error.h"

enum {
    TOOL_NAME_SIZE = 32,
    PATHS_MOST_TOOLS = 16
};

enum path_role {
    ROLE_CONTOUR,
    ROLE_FILL,
    ROLE_TEXTURE
};

/* In the order of enum path_role, with NULL after them. */
extern const char *const path_role_names[];

/* A closed path repeats its first point. A path of one point is a dot. */
struct path {
    int tool; /* an index into the names */
    enum path_role role;
    double width;
    size_t first_point;
    size_t point_count;
};

/* Zero-initialise it. It keeps its memory when it is cleared. */
struct paths {
    struct path *items;
    size_t count;
    double (*points)[2]; /* x and y in the model's coordinates */
    size_t point_count;
    char tool_names[PATHS_MOST_TOOLS][TOOL_NAME_SIZE];
    int tool_count;
    size_t capacity;
    size_t point_capacity;
};

/* Letters, digits, - and _ only, so that a name is safe in any file that we write. */
bool tool_name_check(const char *name, struct error *err);

void paths_clear(struct paths *paths);

/* Starts a path. Add at least one point to it. */
bool paths_begin(struct paths *paths, const char *tool, enum path_role role, double width,
                 struct error *err);
bool paths_add_point(struct paths *paths, double x, double y, struct error *err);

bool paths_have_role(const struct paths *paths, enum path_role role);

double path_length(const struct paths *paths, const struct path *path);

/* As a page stores them: for each path its tool, role, width and count, and then its points. */
size_t paths_number_count(const struct paths *paths);
void paths_to_numbers(const struct paths *paths, double *numbers);

/* The names have been set already. */
bool paths_from_numbers(struct paths *paths, const double *numbers, size_t count,
                        struct error *err);

void paths_free(struct paths *paths);

#endif
