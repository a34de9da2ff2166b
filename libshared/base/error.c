#include "base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void error_set(struct error *err, const char *format, ...)
{
    bool lacked_memory = errno == ENOMEM;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(err->message, sizeof err->message, format, arguments);
    va_end(arguments);

    /* A library or a buffer that was refused memory can make sound data look damaged. */
    size_t used = strlen(err->message);
    if (lacked_memory && !strstr(err->message, "memory"))
        snprintf(err->message + used, sizeof err->message - used, "; or memory ran out");
    err->is_misuse = false;
    err->names_file = false;
}

void error_prefix(struct error *err, const char *format, ...)
{
    char cause[sizeof err->message];
    memcpy(cause, err->message, sizeof cause);

    /* At most half the room, so that a very long path cannot push out the cause. */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(err->message, sizeof err->message / 2, format, arguments);
    va_end(arguments);

    size_t used = strlen(err->message);
    int room = (int)(sizeof err->message - used - sizeof ": ");
    snprintf(err->message + used, sizeof err->message - used, ": %.*s", room, cause);
}

void error_name_file(struct error *err, const char *file)
{
    if (err->names_file)
        return;
    error_prefix(err, "%s", file);
    err->names_file = true;
}
