#include "cli/cli.h"

#include <omp.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/array.h"
#include "base/number.h"
#include "base/output.h"
#include "base/text.h"
#include "base/version.h"
#include "cli/console.h"
#include "cli/option.h"
#include "cli/paths.h"

enum {
    MOST_OPTIONS = 64
};

/* The tool's options and the common ones together. */
struct table {
    struct cli_option options[MOST_OPTIONS + 1];
    bool is_given[MOST_OPTIONS];
    size_t count;
    bool unused_flag;
};

static void add(struct table *table, struct cli_option option)
{
    if (table->count < MOST_OPTIONS)
        table->options[table->count++] = option;
}

static bool parse_setting(const char *text, void *machine, struct error *err)
{
    return profile_request_override(machine, "set", NULL, text, err);
}

static void fill_table(struct table *table, struct cli *cli)
{
    const struct cli_tool *tool = cli->tool;
    if (tool->machine_help)
        add(table, (struct cli_option){ .name = "machine",
                                        .letter = 'm',
                                        .value_name = "M",
                                        .text = &cli->machine.name,
                                        .is_required = tool->needs_machine,
                                        .help = tool->machine_help });
    for (const struct cli_option *option = tool->options; option->name; option++)
        add(table, *option);
    if (tool->machine_help)
        add(table,
            (struct cli_option){ .name = "set",
                                 .value_name = "SECTION.KEY=VALUE",
                                 .parse = parse_setting,
                                 .target = &cli->machine,
                                 .help = "override any value of the profile; may be repeated" });
    if (tool->output_help)
        add(table, (struct cli_option){ .name = "output",
                                        .letter = 'o',
                                        .value_name = "FILE",
                                        .text = &cli->destination.path,
                                        .help = tool->output_help });
    add(table, (struct cli_option){ .name = "threads",
                                    .value_name = "N",
                                    .integer = &cli->threads,
                                    .min = 1,
                                    .max = 1024,
                                    .help = "use N threads (default: one for each processor)" });
    add(table, (struct cli_option){ .name = "help",
                                    .letter = 'h',
                                    .flag = &table->unused_flag,
                                    .help = "show the options" });
    add(table, (struct cli_option){
                   .name = "version", .flag = &table->unused_flag, .help = "show the version" });
}

/* These come before anything else is parsed, while the targets still hold their defaults. */
static void answer_questions(struct cli *cli, const struct table *table, int argc, char **argv)
{
    struct bytes answer = { 0 };
    for (int i = 1; i < argc && answer.size == 0 && strcmp(argv[i], "--") != 0; i++) {
        bool is_roff = strcmp(argv[i], "--help=roff") == 0;
        if (is_roff || strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0)
            help_write(cli->tool, table->options, is_roff, &answer);
        else if (strcmp(argv[i], "--version") == 0)
            bytes_printf(&answer, "%s (lithopipe) %s\n", cli->tool->name, LITHOPIPE_VERSION);
    }
    if (answer.size == 0)
        return;
    struct error err;
    bool ok = output_save("-", OUTPUT_TEXT, &answer, &err);
    bytes_free(&answer);
    exit(cli_finish(cli, ok, &err));
}

/* No abbreviations: one that works today would break when an option is added. */
static const struct cli_option *find_option(struct cli *cli, const struct table *table,
                                            const char *word, const char **attached)
{
    bool is_long = word[1] == '-';
    size_t size = is_long ? strcspn(word, "=") : 2;
    *attached = word[size] ? word + size + is_long : NULL;
    char name[64] = "";
    size_t dashes = is_long ? 2 : 1;
    memcpy(name, word + dashes, MIN(strcspn(word + dashes, "="), sizeof name - 1));

    const char *nearest = NULL;
    int least_distance = 3;
    for (const struct cli_option *option = table->options; option->name; option++) {
        int distance = text_edit_distance(name, option->name);
        if (!is_long && distance == 0)
            cli_misuse(cli, "unknown option %s; did you mean --%s?", word, name);
        if (distance < least_distance) {
            least_distance = distance;
            nearest = option->name;
        }
    }
    for (const struct cli_option *option = table->options; option->name; option++) {
        if (is_long ? strcmp(name, option->name) == 0 : word[1] == option->letter)
            return option;
    }
    if (is_long && nearest)
        cli_misuse(cli, "unknown option --%s; did you mean --%s?", name, nearest);
    cli_misuse(cli, "unknown option %.*s; see --help", (int)size, word);
}

static void record_word(struct cli *cli, const char *word)
{
    bytes_append_text(&cli->command, " ");
    text_append_shell_word(&cli->command, word);
}

/* Returns how many words the option took. `words` ends with NULL. */
static int take_option(struct cli *cli, struct table *table, char **words)
{
    const char *value;
    const struct cli_option *option = find_option(cli, table, words[0], &value);
    table->is_given[option - table->options] = true;
    for (int i = 0; cli->tool->options[i].name; i++)
        cli->given_options |= (uint64_t)(cli->tool->options[i].name == option->name) << i;
    int taken = option->flag || value ? 1 : 2;
    if (taken == 2)
        value = words[1];
    if (option->flag && value)
        cli_misuse(cli, "--%s takes no value", option->name);
    if (!option->flag && !value)
        cli_misuse(cli, "--%s needs a value", option->name);

    struct error err;
    if (option->flag)
        *option->flag = true;
    else if (!option_assign(option, value, &cli->machine, &err))
        cli_misuse(cli, "--%s: %s", option->name, err.message);

    /* The same work gives the same bytes, on any number of threads and under any name. */
    if (option->integer != &cli->threads && option->text != &cli->destination.path) {
        for (int i = 0; i < taken; i++)
            record_word(cli, words[i]);
    }
    return taken;
}

static bool looks_like_option(const char *word)
{
    double negative_number;
    return word[0] == '-' && word[1] != '\0' && !number_scan(word, &negative_number);
}

static void check_completeness(struct cli *cli, const struct table *table)
{
    if (cli->operand_count > cli->tool->most_operands)
        cli_misuse(cli, "unexpected argument '%s'; see --help",
                   cli->operands[cli->tool->most_operands]);
    for (size_t i = 0; i < table->count; i++) {
        if (table->options[i].is_required && !table->is_given[i])
            cli_misuse(cli, "--%s is required; see --help", table->options[i].name);
    }
    if (cli->machine.override_count > 0 && !cli->machine.name)
        cli_misuse(cli, "--%s needs --machine", cli->machine.overrides[0].flag);
}

void cli_parse(struct cli *cli, const struct cli_tool *tool, int argc, char **argv)
{
    *cli = (struct cli){ .tool = tool, .operands = argv + 1, .destination.path = "-" };
    console_start(cli);
    signal(SIGXFSZ, SIG_IGN); /* a file size limit then fails the write, like a full disk */
    struct table table = { 0 };
    fill_table(&table, cli);
    answer_questions(cli, &table, argc, argv);

    bytes_append_text(&cli->command, tool->name);
    bool takes_options = true;
    for (int i = 1; i < argc;) {
        if (takes_options && strcmp(argv[i], "--") == 0) {
            takes_options = false;
            record_word(cli, argv[i++]);
        } else if (takes_options && looks_like_option(argv[i])) {
            i += take_option(cli, &table, argv + i);
        } else {
            record_word(cli, argv[i]);
            cli->operands[cli->operand_count++] = argv[i++];
        }
    }
    check_completeness(cli, &table);
    if (!tool->may_replace_input)
        cli_keep_apart(cli, NULL);
    if (cli->threads > 0)
        omp_set_num_threads(cli->threads);
    struct error err;
    if (!bytes_check(&cli->command, &err))
        exit(cli_finish(cli, false, &err));
    cli->destination.command = bytes_text(&cli->command);
    cli->destination.reporter = &cli->reporter;
}

static bool has_word(const char *words, const char *word)
{
    for (; *words; words += strspn(words, " ")) {
        size_t size = strcspn(words, " ");
        if (size == strlen(word) && strncmp(words, word, size) == 0)
            return true;
        words += size;
    }
    return false;
}

void cli_allow_only(struct cli *cli, const char *form, const char *names)
{
    for (int i = 0; cli->tool->options[i].name; i++) {
        const char *name = cli->tool->options[i].name;
        if (cli->given_options >> i & 1 && !has_word(names, name))
            cli_misuse(cli, "--%s does not apply to %s", name, form);
    }
}

const char *cli_input(const struct cli *cli, int index)
{
    return index < cli->operand_count ? cli->operands[index] : "-";
}
