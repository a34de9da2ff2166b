/* What a tool says on standard error. */
#ifndef LITHOPIPE_CLI_CONSOLE_H
#define LITHOPIPE_CLI_CONSOLE_H

#include "cli/cli.h"

/* Sets up cli->reporter. */
void console_start(struct cli *cli);

#endif
