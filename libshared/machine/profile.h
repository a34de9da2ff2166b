/* A machine profile: an INI file, with the user's flags laid over it. See lithopipe-machine(5). */
#ifndef LITHOPIPE_MACHINE_PROFILE_H
#define LITHOPIPE_MACHINE_PROFILE_H

#include <stddef.h>

#include "base/error.h"
#include "base/length.h"

enum {
    PROFILE_MOST_OVERRIDES = 64,
    PROFILE_TEXT_SIZE = 200
};

/* What the command line asks for. The strings stay the caller's. */
struct profile_request {
    const char *name; /* a file or a shipped profile; NULL for none */
    struct profile_override {
        const char *flag; /* without its dashes, for messages */
        char setting[PROFILE_TEXT_SIZE];
        const char *value;
    } overrides[PROFILE_MOST_OVERRIDES];
    int override_count;
};

/* setting is "section.key". If it is NULL, the value has the form "section.key=value". */
bool profile_request_override(struct profile_request *request, const char *flag,
                              const char *setting, const char *value, struct error *err);

struct profile_entry {
    char section[PROFILE_TEXT_SIZE]; /* this and the key are in lower case */
    char key[PROFILE_TEXT_SIZE];
    char value[PROFILE_TEXT_SIZE];
    int line;
    const char *flag; /* the override that set it, or NULL */
};

/* Zero-initialise it, and free it whether or not it loaded. */
struct profile {
    const char *name; /* as requested */
    struct profile_entry *entries;
    size_t count;
    size_t capacity;
};

bool profile_load(struct profile *profile, const struct profile_request *request,
                  struct error *err);

/* NULL if there is no such entry. A NULL key stands for any. */
const struct profile_entry *profile_find(const struct profile *profile, const char *section,
                                         const char *key);

/* Puts the entry's origin before the message: its file and line, or its flag. Returns false. */
bool profile_blame(const struct profile *profile, const struct profile_entry *entry,
                   struct error *err);

void profile_free(struct profile *profile);

#endif
