/* Warnings and progress leave the library through the caller's callbacks. */
#ifndef LITHOPIPE_BASE_REPORTER_H
#define LITHOPIPE_BASE_REPORTER_H

#include "base/error.h"

/* Any callback may be NULL, and so may the reporter. Calls never overlap. */
struct reporter {
    void (*warn)(void *context, const char *message);
    void (*note)(void *context, const char *message); /* a result that is no cause for worry */
    void (*progress)(void *context, long done, long total);
    void *context;
};

void report_warning(const struct reporter *reporter, const char *format, ...) PRINTF_LIKE(2);
void report_note(const struct reporter *reporter, const char *format, ...) PRINTF_LIKE(2);

/* total is 0 when it is not known. */
void report_progress(const struct reporter *reporter, long done, long total);

#endif
