#include "scanread/remarks.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

enum {
    MOST_NAMES = MOST_REMARKS / 2 /* so that a flood of names leaves room for the other kinds */
};

/* Counts the remark. Gives its text, to be completed, if it is the first of its kind. */
static struct bytes *count_remark(struct remarks *remarks, const char *format, const char *name)
{
    for (int i = 0; i < remarks->count; i++) {
        struct remark *item = &remarks->items[i];
        if (item->format == format && strncmp(item->name, name, REMARK_NAME_SIZE - 1) == 0) {
            item->count++;
            return NULL;
        }
    }
    if (remarks->count >= (*name ? MOST_NAMES : MOST_REMARKS))
        return NULL;
    struct remark *item = &remarks->items[remarks->count++];
    *item = (struct remark){ .format = format, .count = 1 };
    snprintf(item->name, sizeof item->name, "%s", name);
    bytes_printf(&item->text, "%s: ", remarks->file);
    if (remarks->place > 0)
        bytes_printf(&item->text, "%s %ld: ", remarks->place_kind, remarks->place);
    return &item->text;
}

void remark(struct remarks *remarks, const char *format, ...)
{
    struct bytes *text = count_remark(remarks, format, "");
    if (!text)
        return;
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    text_append_printable(text, message, sizeof message);
}

void remark_unmodelled(struct remarks *remarks, const char *name)
{
    static const char ending[] = " is not modelled, and is passed over";
    struct bytes *text = count_remark(remarks, ending, name);
    if (!text)
        return;
    text_append_printable(text, name, REMARK_NAME_SIZE - 1);
    bytes_append_text(text, ending);
}

bool remarks_blame(const struct remarks *remarks, struct error *err)
{
    if (!err->names_file && remarks->place > 0)
        error_prefix(err, "%s %ld", remarks->place_kind, remarks->place);
    error_name_file(err, remarks->file);
    return false;
}

void remarks_report(struct remarks *remarks, const struct reporter *reporter)
{
    for (int i = 0; i < remarks->count; i++) {
        struct remark *item = &remarks->items[i];
        if (item->count > 1)
            bytes_printf(&item->text, " (and %ld more)", item->count - 1);
        report_warning(reporter, "%s", bytes_text(&item->text));
    }
}

void remarks_free(struct remarks *remarks)
{
    for (int i = 0; i < remarks->count; i++)
        bytes_free(&remarks->items[i].text);
}
