/* Keeps a tool from writing over what it reads, or writing two things to one place. */
#ifndef LITHOPIPE_CLI_PATHS_H
#define LITHOPIPE_CLI_PATHS_H

#include "cli/cli.h"

/* What a tool's options name, beyond its operands and -o. NULL stands for none. */
struct cli_paths {
    const char *input;
    const char *outputs[3];
};

/* Misuse if an output is an input or another output, however the paths are spelled. */
void cli_keep_apart(struct cli *cli, const struct cli_paths *paths);

#endif
