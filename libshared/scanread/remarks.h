/* Warnings about a job: one of each kind, kept until the end so that a failure gives one line. */
#ifndef LITHOPIPE_SCANREAD_REMARKS_H
#define LITHOPIPE_SCANREAD_REMARKS_H

#include "base/bytes.h"
#include "base/reporter.h"

enum {
    MOST_REMARKS = 64,
    REMARK_NAME_SIZE = 24
};

struct remark {
    const char *format;
    char name[REMARK_NAME_SIZE];
    struct bytes text;
    long count;
};

/* Zero-initialise it. */
struct remarks {
    /* Where the reader is. With a place of 0, a remark is about the whole file. */
    const char *file;
    const char *place_kind; /* "line" or "frame" */
    long place;

    struct remark items[MOST_REMARKS];
    int count;
};

/* The format, which must be a literal, is the kind. Later remarks of a kind are only counted. */
void remark(struct remarks *remarks, const char *format, ...) PRINTF_LIKE(2);

/* Each name is a kind of its own. */
void remark_unmodelled(struct remarks *remarks, const char *name);

/* Puts the file and the place before the message. Returns false. */
bool remarks_blame(const struct remarks *remarks, struct error *err);

void remarks_report(struct remarks *remarks, const struct reporter *reporter);
void remarks_free(struct remarks *remarks);

#endif
