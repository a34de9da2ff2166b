#include "laser/gline.h"

#include <string.h>

#include "laser/words.h"

void gline_write(struct bytes *out, const char *command, const char *letters, const double *values)
{
    char *start = (char *)bytes_reserve(out, strlen(command) + strlen(letters) * DECIMAL_SIZE + 1);
    if (!start)
        return;
    char *at = stpcpy(start, command);
    for (; *letters; letters++) {
        *at++ = ' ';
        *at++ = *letters;
        at = decimal_put(at, *values++, GLINE_PLACES);
    }
    *at++ = '\n';
    out->size += (size_t)(at - start);
}

void gline_comment(struct bytes *out, const char *label, const char *name)
{
    bytes_printf(out, "(%s ", label);
    append_plain_name(out, name);
    bytes_append_text(out, ")\n");
}

static void write_expanded(struct bytes *out, const char *at, const char *end,
                           const struct gline_variable *variables)
{
    while (at < end) {
        const struct gline_variable *variable = variables;
        while (variable->mark && strncmp(at, variable->mark, strlen(variable->mark)) != 0)
            variable++;
        if (variable->mark) {
            bytes_append_text(out, variable->value);
            at += strlen(variable->mark);
        } else {
            bytes_append(out, at++, 1);
        }
    }
}

bool gline_script(struct bytes *out, const char *script, const struct gline_variable *variables)
{
    bool has_line = false;
    while (*(script += strspn(script, " \t|"))) {
        const char *end = script + strcspn(script, "|");
        while (end[-1] == ' ' || end[-1] == '\t')
            end--;
        write_expanded(out, script, end, variables);
        bytes_append_text(out, "\n");
        script = end;
        has_line = true;
    }
    return has_line;
}
