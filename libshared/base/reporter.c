#include "base/reporter.h"

#include <stdarg.h>
#include <stdio.h>

void report_warning(const struct reporter *reporter, const char *format, ...)
{
    if (!reporter || !reporter->warn)
        return;
    char message[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    reporter->warn(reporter->context, message);
}

void report_progress(const struct reporter *reporter, long done, long total)
{
    if (reporter && reporter->progress)
        reporter->progress(reporter->context, done, total);
}
