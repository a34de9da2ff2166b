#include "cli/console.h"

#include <omp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/text.h"

#define QUIET_SECONDS 1.0
#define SECONDS_BETWEEN_UPDATES 0.2
#define ERASE_LINE "\r\033[K"

static void erase_progress(struct cli *cli)
{
    if (cli->shows_progress)
        fputs(ERASE_LINE, stderr);
    cli->shows_progress = false;
}

/* A file's name or content may hold line breaks or terminal codes. The message stays one line. */
static void print_line(struct cli *cli, const char *label, const char *message)
{
    struct bytes line = { 0 };
    text_append_printable(&line, message, SIZE_MAX);
    erase_progress(cli);
    fprintf(stderr, "%s: %s%s\n", cli->tool->name, label,
            line.failed ? "out of memory" : bytes_text(&line));
    bytes_free(&line);
}

static void print_warning(void *context, const char *message)
{
    print_line(context, "warning: ", message);
}

static void print_note(void *context, const char *message)
{
    print_line(context, "", message);
}

static void print_progress(void *context, long done, long total)
{
    struct cli *cli = context;
    if (done == total) {
        erase_progress(cli); /* the tool's own text may follow on the same terminal */
        return;
    }
    if (omp_get_wtime() < cli->next_progress_time)
        return;
    cli->next_progress_time = omp_get_wtime() + SECONDS_BETWEEN_UPDATES;
    cli->shows_progress = true;
    if (total > 0)
        fprintf(stderr, ERASE_LINE "%s: %ld of %ld", cli->tool->name, done, total);
    else
        fprintf(stderr, ERASE_LINE "%s: %ld", cli->tool->name, done);
}

void console_start(struct cli *cli)
{
    cli->next_progress_time = omp_get_wtime() + QUIET_SECONDS;
    cli->reporter = (struct reporter){
        .warn = print_warning,
        .note = print_note,
        .progress = isatty(STDERR_FILENO) ? print_progress : NULL,
        .context = cli,
    };
}

void cli_misuse(struct cli *cli, const char *format, ...)
{
    struct error err = { .is_misuse = true };
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(err.message, sizeof err.message, format, arguments);
    va_end(arguments);
    exit(cli_finish(cli, false, &err));
}

int cli_finish(struct cli *cli, bool ok, const struct error *err)
{
    erase_progress(cli);
    bytes_free(&cli->command);
    if (ok)
        return 0;
    print_line(cli, "", err->message);
    return err->is_misuse ? 2 : 1;
}
