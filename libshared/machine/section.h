/* Reads a profile's sections into typed values, by table. */
#ifndef LITHOPIPE_MACHINE_SECTION_H
#define LITHOPIPE_MACHINE_SECTION_H

#include "machine/profile.h"

/* Set one target. It keeps its value if the key is absent. */
struct profile_field {
    const char *key;
    double *number;
    double *length; /* in the section's unit; the value may have a suffix */
    int *integer;
    bool *flag;
    char *text; /* PROFILE_TEXT_SIZE bytes */
    int *choice;
    const char *const *choices;
    double min; /* for numbers, lengths and integers */
    double max;
    bool is_required;
};

/* The table ends with { 0 }. A key that it lacks is refused with its line and the nearest one. */
bool section_read(const struct profile *profile, const char *section, enum unit unit,
                  const struct profile_field *fields, struct error *err);

/*
 * Refuses a section that is not in the NULL-terminated list. A name that ends in a space, such as
 * "tool ", stands for all that begin so.
 */
bool section_check_names(const struct profile *profile, const char *const *names,
                         struct error *err);

#endif
