/* What the parser and the help share about single options. */
#ifndef LITHOPIPE_CLI_OPTION_H
#define LITHOPIPE_CLI_OPTION_H

#include "cli/cli.h"

/* Checks the text and stores it in the option's target. */
bool option_assign(const struct cli_option *option, const char *text,
                   struct profile_request *machine, struct error *err);

/* Appends the option's choices, with the separator between them. */
void option_list_choices(const struct cli_option *option, const char *separator, struct bytes *out);

/* The whole of --help, or with is_roff the body of the man page's OPTIONS. */
void help_write(const struct cli_tool *tool, const struct cli_option *options, bool is_roff,
                struct bytes *out);

#endif
