/* GWL's variables and arithmetic. */
#ifndef LITHOPIPE_EXPOSE_GWL_MATH_H
#define LITHOPIPE_EXPOSE_GWL_MATH_H

#include <stddef.h>

#include "base/error.h"

struct gwl_variable {
    const char *name; /* in the job's text, after the $ */
    size_t size;
    int owner; /* the include depth of the file that it is local to, or 0 */
    double value;
};

/* Zero-initialise it, and free `items`. */
struct gwl_variables {
    struct gwl_variable *items;
    size_t count;
    size_t capacity;
    int depth; /* of the file that runs, from 1 */
};

/* The file's own variable of that name, or else the global one, or NULL. It may move later. */
struct gwl_variable *gwl_variable_find(const struct gwl_variables *variables, const char *name,
                                       size_t size);

/* Declaring a name again gives it the new value. */
bool gwl_variable_declare(struct gwl_variables *variables, const struct gwl_variable *variable,
                          struct error *err);

/* Forgets the locals of the file that runs, and returns to the one that included it. */
void gwl_variables_leave_file(struct gwl_variables *variables);

/*
 * Reads one expression, and leaves *text at what follows its blanks. In a list, such as a point, a
 * sign with a blank before it and none after starts the next item: "1 -2" is two, "1 - 2" is one.
 */
bool gwl_evaluate(const struct gwl_variables *variables, const char **text, bool is_in_list,
                  double *value, struct error *err);

/* Whether the text starts as in "sin(", and so is no command. */
bool gwl_starts_with_function(const char *text);

/* The whole text is one expression. */
bool gwl_evaluate_all(const struct gwl_variables *variables, const char *text, double *value,
                      struct error *err);

#endif
