#include "cli/paths.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/output.h"

static bool is_standard(const char *path)
{
    return strcmp(path, "-") == 0;
}

static bool are_one_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* Returns the name within the folder, or NULL if there is no such folder. */
static const char *find_folder(const char *path, struct stat *folder)
{
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    char text[PATH_MAX];
    snprintf(text, sizeof text, "%.*s.", (int)(name - path), path);
    return stat(text, folder) == 0 ? name : NULL;
}

/* Neither need exist yet. */
static bool share_a_place(const char *a, const char *b)
{
    if (is_standard(a) || is_standard(b))
        return strcmp(a, b) == 0;
    struct stat folders[2];
    const char *names[2] = { find_folder(a, &folders[0]), find_folder(b, &folders[1]) };
    return output_would_replace(a, b)
           || (names[0] && names[1] && strcmp(names[0], names[1]) == 0
               && are_one_file(&folders[0], &folders[1]));
}

/* Any option that takes text may name a file, apart from those that say it is a name. */
static bool is_named_by_option(const struct cli *cli, const char *output)
{
    for (const struct cli_option *option = cli->tool->options; option->name; option++) {
        if (option->text && !option->is_output && strcmp(option->value_name, "NAME") != 0
            && strcmp(option->value_name, "TEXT") != 0
            && output_would_replace(output, *option->text))
            return true;
    }
    return output_would_replace(output, cli->machine.name);
}

static void protect_inputs(struct cli *cli, const char *output, const char *further_input)
{
    bool replaces = output_would_replace(output, "-") || output_would_replace(output, further_input)
                    || is_named_by_option(cli, output);
    for (int i = 0; i < cli->operand_count; i++)
        replaces |= output_would_replace(output, cli->operands[i]);
    if (replaces)
        cli_misuse(cli, "%s: is an input too; name another output", output);
}

static const char *output_of(const struct cli_option *option)
{
    return option->is_output ? *option->text : NULL;
}

void cli_keep_apart(struct cli *cli, const char *further_input)
{
    if (further_input && is_standard(further_input) && is_standard(cli_input(cli, 0)))
        cli_misuse(cli, "only one stack can come from standard input");
    protect_inputs(cli, cli->destination.path, further_input);
    for (const struct cli_option *option = cli->tool->options; option->name; option++) {
        const char *output = output_of(option);
        if (!output)
            continue;
        protect_inputs(cli, output, further_input);
        bool is_shared = share_a_place(output, cli->destination.path);
        for (const struct cli_option *other = cli->tool->options; other < option; other++)
            is_shared |= output_of(other) && share_a_place(output, output_of(other));
        if (is_shared)
            cli_misuse(cli, "%s: two outputs cannot share it; give them a place each",
                       is_standard(output) ? "standard output" : output);
    }
}
