/*
 * The command line of every tool. One table gives the parsing, --help and the man page's options.
 * Unlike libshared, this prints and exits.
 */
#ifndef LITHOPIPE_CLI_CLI_H
#define LITHOPIPE_CLI_CLI_H

#include "base/bytes.h"
#include "base/length.h"
#include "base/reporter.h"
#include "machine/profile.h"
#include "stack/writer.h"

/* Set one target. What it holds before the parse is the default that --help shows. */
struct cli_option {
    const char *name;
    const char *value_name; /* as in "--layer DZ" */
    const char *help;

    bool *flag;
    int *integer;
    double *number; /* NAN for no default */
    struct length *length;
    struct length *length_pair; /* "A,B", or "A" for both */
    const char **text;
    int *choice; /* an index into choices, or -1 for no default */
    const char *const *choices;
    const char *setting; /* "section.key": overrides that value of the machine profile */
    bool (*parse)(const char *text, void *target, struct error *err);
    void *target;

    double min; /* these apply if max is above min; an integer below min means no default */
    double max;
    bool allows_zero; /* lengths must be above zero otherwise */
    bool is_required;
    bool is_output; /* its text names a file that is written */
    char letter;    /* of the short form, as in "-o" */
};

struct cli_tool {
    const char *name;
    const char *summary;
    const char *usage;                /* what follows the name, one line for each form */
    const char *details;              /* a paragraph for --help, or NULL */
    const struct cli_option *options; /* ends with { 0 } */
    const char *output_help;          /* adds -o, unless NULL */
    const char *machine_help;         /* adds --machine and --set, unless NULL */
    int most_operands;
    bool needs_machine;
    bool may_replace_input; /* -o may name an input */
};

/* What the parse found, beyond the options' own targets. */
struct cli {
    const struct cli_tool *tool;
    char **operands;
    int operand_count;
    struct profile_request machine;
    struct reporter reporter;
    struct destination destination; /* -o, the command for the history, and the reporter */

    uint64_t given_options; /* a bit for each in the tool's table */
    struct bytes command;
    int threads;
    double next_progress_time;
    bool shows_progress;
};

/* Exits with 0 after --help or --version, and with 2 on misuse. Reorders argv. */
void cli_parse(struct cli *cli, const struct cli_tool *tool, int argc, char **argv);

/* For a tool with several forms: misuse if one of its own options was given that is not named. */
void cli_allow_only(struct cli *cli, const char *form, const char *names);

/* The operand with this index, or "-" if there are not that many. */
const char *cli_input(const struct cli *cli, int index);

/* Prints one line and exits with 2. */
_Noreturn void cli_misuse(struct cli *cli, const char *format, ...) PRINTF_LIKE(2);

/* Prints the error, if not ok, and returns the exit status. */
int cli_finish(struct cli *cli, bool ok, const struct error *err);

#endif
