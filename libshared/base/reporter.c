#include "base/reporter.h"

#include <stdarg.h>
#include <stdio.h>

__attribute__((format(printf, 3, 0))) static void
send(void (*callback)(void *, const char *), void *context, const char *format, va_list arguments)
{
    if (!callback)
        return;
    char message[2048];
    vsnprintf(message, sizeof message, format, arguments);
    callback(context, message);
}

void report_warning(const struct reporter *reporter, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (reporter)
        send(reporter->warn, reporter->context, format, arguments);
    va_end(arguments);
}

void report_note(const struct reporter *reporter, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (reporter)
        send(reporter->note, reporter->context, format, arguments);
    va_end(arguments);
}

void report_progress(const struct reporter *reporter, long done, long total)
{
    if (reporter && reporter->progress)
        reporter->progress(reporter->context, done, total);
}
