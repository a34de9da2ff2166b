#include <math.h>
#include <string.h>

#include "cli/option.h"

enum {
    HELP_COLUMN = 28,
    LINE_WIDTH = 80
};

static void write_value_name(const struct cli_option *option, struct bytes *out)
{
    if (option->value_name)
        bytes_append_text(out, option->value_name);
    else if (option->choice)
        option_list_choices(option, "|", out);
}

static void write_explanation(const struct cli_option *option, struct bytes *out)
{
    bytes_append_text(out, option->help);
    if (option->is_required)
        bytes_append_text(out, " (required)");
    else if (option->setting)
        bytes_printf(out, " (default: the profile's %s)", option->setting);
    else if (option->integer && *option->integer >= option->min)
        bytes_printf(out, " (default: %d)", *option->integer);
    else if (option->number && !isnan(*option->number))
        bytes_printf(out, " (default: %g)", *option->number);
    else if (option->choice && *option->choice >= 0)
        bytes_printf(out, " (default: %s)", option->choices[*option->choice]);
    else if (option->text && *option->text && strcmp(*option->text, "-") != 0)
        bytes_printf(out, " (default: %s)", *option->text);
}

/* The cursor is at `indent` already. */
static void write_wrapped(const char *text, size_t indent, struct bytes *out)
{
    size_t column = indent;
    while (*text) {
        size_t size = strcspn(text, " ");
        if (column > indent && column + 1 + size > LINE_WIDTH) {
            bytes_printf(out, "\n%*s", (int)indent, "");
            column = indent;
        }
        bytes_printf(out, "%s%.*s", column > indent ? " " : "", (int)size, text);
        column += size + (column > indent);
        text += size + strspn(text + size, " ");
    }
    bytes_append_text(out, "\n");
}

static void write_plain_option(const struct cli_option *option, const char *value_name,
                               const char *explanation, struct bytes *out)
{
    size_t start = out->size;
    if (option->letter)
        bytes_printf(out, "  -%c, ", option->letter);
    else
        bytes_append_text(out, "  ");
    bytes_printf(out, "--%s%s%s", option->name, *value_name ? " " : "", value_name);
    int used = (int)(out->size - start);
    if (used + 2 > HELP_COLUMN) {
        bytes_append_text(out, "\n");
        used = 0;
    }
    bytes_printf(out, "%*s", HELP_COLUMN - used, "");
    write_wrapped(explanation, HELP_COLUMN, out);
}

static void write_roff_text(const char *text, struct bytes *out)
{
    for (; *text; text++) {
        if (*text == '-' || *text == '\\')
            bytes_append_text(out, *text == '-' ? "\\-" : "\\e");
        else
            bytes_append(out, text, 1);
    }
}

static void write_roff_option(const struct cli_option *option, const char *value_name,
                              const char *explanation, struct bytes *out)
{
    bytes_append_text(out, ".TP\n");
    if (option->letter)
        bytes_printf(out, "\\fB\\-%c\\fR, ", option->letter);
    bytes_append_text(out, "\\fB\\-\\-");
    write_roff_text(option->name, out);
    bytes_append_text(out, *value_name ? "\\fR \\fI" : "");
    write_roff_text(value_name, out);
    bytes_append_text(out, "\\fR\n\\&");
    write_roff_text(explanation, out);
    bytes_append_text(out, "\n");
}

static void write_heading(const struct cli_tool *tool, struct bytes *out)
{
    bytes_printf(out, "%s: %s\n\n", tool->name, tool->summary);
    for (const char *form = tool->usage; *form;) {
        size_t size = strcspn(form, "\n");
        bytes_printf(out, "%s %s %.*s\n", form == tool->usage ? "Usage:" : "      ", tool->name,
                     (int)size, form);
        form += size + (form[size] == '\n');
    }
    if (tool->details) {
        bytes_append_text(out, "\n");
        write_wrapped(tool->details, 0, out);
    }
    bytes_append_text(out, "\nOptions:\n");
}

void help_write(const struct cli_tool *tool, const struct cli_option *options, bool is_roff,
                struct bytes *out)
{
    if (!is_roff)
        write_heading(tool, out);
    for (const struct cli_option *option = options; option->name; option++) {
        struct bytes value_name = { 0 };
        struct bytes explanation = { 0 };
        write_value_name(option, &value_name);
        write_explanation(option, &explanation);
        if (is_roff)
            write_roff_option(option, bytes_text(&value_name), bytes_text(&explanation), out);
        else
            write_plain_option(option, bytes_text(&value_name), bytes_text(&explanation), out);
        bytes_free(&value_name);
        bytes_free(&explanation);
    }
}
