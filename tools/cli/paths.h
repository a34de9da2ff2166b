/* Keeps a tool from writing over what it reads, or writing two things to one place. */
#ifndef LITHOPIPE_CLI_PATHS_H
#define LITHOPIPE_CLI_PATHS_H

#include "cli/cli.h"

/*
 * Misuse if an output is an input or another output, however the paths are spelled. cli_parse
 * calls it; call it again with an option's stack, which may not share standard input.
 */
void cli_keep_apart(struct cli *cli, const char *further_input);

#endif
