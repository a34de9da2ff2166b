#include "report/logs.h"

#include <string.h>

#include "base/input.h"
#include "base/text.h"
#include "report/html.h"

#define LARGEST_LOG ((size_t)16 << 20)

static void add_warning(struct bytes *warnings, const char *line, size_t size)
{
    struct bytes item = { 0 };
    bytes_append_text(&item, "<li>");
    html_append_text(&item, line, size);
    bytes_append_text(&item, "</li>\n");
    warnings->failed |= item.failed;
    if (!strstr(bytes_text(warnings), bytes_text(&item)))
        bytes_append(warnings, item.data, item.size);
    bytes_free(&item);
}

static void add_line(struct logs *logs, const char *line, size_t size)
{
    static const char mark[] = ": warning: ";
    static const char missed_limit[] = "stackcmp: ";
    bool is_command = strncmp(line, "$ ", 2) == 0;
    if (!is_command
        && (memmem(line, size, mark, strlen(mark))
            || strncmp(line, missed_limit, strlen(missed_limit)) == 0)) {
        add_warning(&logs->warnings, line, size);
        return;
    }
    struct bytes *list = is_command ? &logs->commands : &logs->notes;
    size_t skipped = is_command ? 2 : 0;
    html_append_text(list, line + skipped, size - skipped);
    bytes_append_text(list, "\n");
}

bool logs_add_file(struct logs *logs, const char *path, struct error *err)
{
    struct bytes content = { 0 };
    bool ok = input_read_all(path, LARGEST_LOG, &content, err) && text_normalise(&content, err);
    for (const char *line = bytes_text(&content); ok && *(line += strspn(line, "\n"));) {
        size_t size = strcspn(line, "\n");
        add_line(logs, line, size);
        line += size;
    }
    bytes_free(&content);
    if (!ok)
        error_name_file(err, input_name(path));
    return ok && bytes_check(&logs->commands, err) && bytes_check(&logs->warnings, err)
           && bytes_check(&logs->notes, err);
}

void logs_free(struct logs *logs)
{
    bytes_free(&logs->commands);
    bytes_free(&logs->warnings);
    bytes_free(&logs->notes);
}
