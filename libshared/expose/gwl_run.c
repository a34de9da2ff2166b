#include "expose/gwl_run.h"

#include <stdlib.h>

#include "base/number.h"
#include "expose/gwl_printer.h"

enum {
    DEEPEST_INCLUDE = 32,
    DEEPEST_BLOCK = 64,
    TIMES_PASSED = 4, /* a block is searched for its end before it is run */
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
    MOST_LOOP_STEPS = 200, /* most mutated loops never end */
#else
    MOST_LOOP_STEPS = 2000000, /* passes of loops and runs of includes, in the whole job */
#endif
    MOST_REPEATED_MIB = 128 /* of text that is run or skipped, beyond the files' own sizes */
};

struct run {
    struct gwl_files files;
    struct gwl_variables variables;
    struct gwl_printer printer;
    const struct gwl_file *open_files[DEEPEST_INCLUDE + 1];
    int block_depth;
    double loop_steps;
    size_t text_passed;
    double repeats; /* further runs of the next include */
    struct error *err;
};

static bool run_block(struct run *run, struct gwl_line *line);

/* Puts the line before the error, unless that has its place already. Returns false. */
static bool blame(const struct run *run, const struct gwl_line *line)
{
    if (!run->err->names_file) {
        error_prefix(run->err, "line %ld", line->number);
        error_name_file(run->err, line->file->path);
    }
    return false;
}

static bool take_steps(struct run *run, double count)
{
    run->loop_steps += count;
    return run->loop_steps <= MOST_LOOP_STEPS
           || FAIL(run->err, "loops and includes take more than the limit of %d steps",
                   MOST_LOOP_STEPS);
}

static bool advance(struct run *run, struct gwl_line *line)
{
    run->text_passed += strlen(line->text) + 1;
    gwl_next_line(line);
    return run->text_passed <= TIMES_PASSED * run->files.size + ((size_t)MOST_REPEATED_MIB << 20)
           || FAIL(run->err, "loops and includes repeat more than the limit of %d MiB of text",
                   MOST_REPEATED_MIB);
}

static bool opens_block(const char *text)
{
    return gwl_after_word(text, "for") || gwl_after_word(text, "while")
           || gwl_after_word(text, "if");
}

static bool closes_block(const char *text)
{
    return gwl_after_word(text, "end") || gwl_after_word(text, "else")
           || gwl_after_word(text, "elif");
}

/* From the line that heads a block to the end, else or elif that closes it. */
static bool pass_block(struct run *run, struct gwl_line *line, bool runs_it)
{
    if (!advance(run, line) || (runs_it && !run_block(run, line)))
        return false;
    for (long depth = 0; line->text;) {
        if (depth == 0 && closes_block(line->text))
            return true;
        depth += opens_block(line->text) - (gwl_after_word(line->text, "end") != NULL);
        if (!advance(run, line))
            return false;
    }
    return FAIL(run->err, "this block has no end");
}

static bool pass_loop(struct run *run, struct gwl_line *line, bool runs_it)
{
    return pass_block(run, line, runs_it)
           && (gwl_after_word(line->text, "end")
               || FAIL(run->err, "this loop has an else or elif where its end should be"));
}

/* Reads "$name =" and leaves *text after it. */
static bool read_target(const char **text, struct gwl_variable *variable, struct error *err)
{
    if (**text != '$' || gwl_word_size(*text + 1) == 0)
        return FAIL(err, "expected a variable, as in $a = 1");
    *variable = (struct gwl_variable){ .name = *text + 1, .size = gwl_word_size(*text + 1) };
    *text = gwl_skip_blanks(variable->name + variable->size);
    return *(*text)++ == '=' || FAIL(err, "expected = after the variable");
}

static bool run_declaration(struct run *run, const char *text, bool is_local)
{
    struct gwl_variable variable;
    if (!read_target(&text, &variable, run->err)
        || !gwl_evaluate_all(&run->variables, text, &variable.value, run->err))
        return false;
    variable.owner = is_local ? run->variables.depth : 0;
    return gwl_variable_declare(&run->variables, &variable, run->err);
}

static bool run_set(struct run *run, const char *text)
{
    struct gwl_variable named;
    if (!read_target(&text, &named, run->err)
        || !gwl_evaluate_all(&run->variables, text, &named.value, run->err))
        return false;
    struct gwl_variable *variable = gwl_variable_find(&run->variables, named.name, named.size);
    if (!variable)
        return FAIL(run->err, "$%.*s is not declared", (int)named.size, named.name);
    variable->value = named.value;
    return true;
}

static bool run_for(struct run *run, struct gwl_line *line, const char *text)
{
    struct gwl_variables *variables = &run->variables;
    struct gwl_variable counter;
    double first;
    double last;
    double step = 1;
    if (!read_target(&text, &counter, run->err)
        || !gwl_evaluate(variables, &text, false, &first, run->err))
        return false;
    text = gwl_after_word(text, "to");
    if (!text)
        return FAIL(run->err, "expected 'to', as in for $i = 0 to 3");
    if (!gwl_evaluate(variables, &text, false, &last, run->err))
        return false;
    if (*text && !gwl_after_word(text, "step"))
        return FAIL(run->err, "expected 'step', not '%.20s'", text);
    if (*text && !gwl_evaluate_all(variables, gwl_after_word(text, "step"), &step, run->err))
        return false;
    if (step == 0)
        return FAIL(run->err, "a loop with step 0 never ends");
    double count = fmax(floor((last - first) / step + 1e-9) + 1, 0);
    if (!take_steps(run, count))
        return false;

    const struct gwl_variable *known = gwl_variable_find(variables, counter.name, counter.size);
    counter.owner = known ? known->owner : 0;
    const struct gwl_line head = *line;
    for (long pass = 0; pass < (long)count; pass++) {
        counter.value = first + (double)pass * step;
        *line = head;
        if (!gwl_variable_declare(variables, &counter, run->err) || !pass_loop(run, line, true))
            return false;
    }
    return count > 0 || pass_loop(run, line, false);
}

static bool run_while(struct run *run, struct gwl_line *line, const char *condition)
{
    const struct gwl_line head = *line;
    for (double value = 1; value != 0;) {
        *line = head;
        if (!gwl_evaluate_all(&run->variables, condition, &value, run->err)
            || !take_steps(run, value != 0) || !pass_loop(run, line, value != 0))
            return false;
    }
    return true;
}

static bool run_if(struct run *run, struct gwl_line *line, const char *condition)
{
    for (bool is_decided = false;;) {
        double value = !is_decided;
        if (condition && !is_decided
            && !gwl_evaluate_all(&run->variables, condition, &value, run->err))
            return blame(run, line);
        is_decided |= value != 0;
        if (!pass_block(run, line, value != 0))
            return false;
        if (gwl_after_word(line->text, "end"))
            return true;
        if (!condition)
            return FAIL(run->err, "this if has a branch after its else");
        condition = gwl_after_word(line->text, "elif");
        if (!condition && *gwl_after_word(line->text, "else")) {
            error_set(run->err, "else takes no condition; write elif");
            return blame(run, line);
        }
    }
}

static bool run_file(struct run *run, const struct gwl_file *file)
{
    for (int depth = 0; depth < run->variables.depth; depth++) {
        if (run->open_files[depth] == file)
            return FAIL(run->err, "%s includes itself, in a cycle", file->path);
    }
    if (run->variables.depth > DEEPEST_INCLUDE)
        return FAIL(run->err, "includes are nested deeper than the limit of %d", DEEPEST_INCLUDE);
    run->open_files[run->variables.depth++] = file;
    struct gwl_line line = gwl_first_line(file);
    if (!run_block(run, &line))
        return false;
    if (line.text) {
        error_set(run->err, "there is no for, while or if for this line to close");
        return blame(run, &line);
    }
    gwl_variables_leave_file(&run->variables);
    return true;
}

static bool run_include(struct run *run, const struct gwl_line *line, const char *name)
{
    const struct gwl_file *file;
    if (!*name)
        return FAIL(run->err, "include names no file");
    if (!gwl_files_include(&run->files, line->file, name, &file, run->err))
        return false;
    if (!file)
        return gwl_files_fail_missing(&run->files, run->err);
    double count = run->repeats + 1;
    run->repeats = 0;
    bool ok = take_steps(run, count);
    for (long pass = 0; ok && pass < (long)count; pass++)
        ok = run_file(run, file);
    return ok;
}

static bool run_repeat(struct run *run, const char *text)
{
    return gwl_evaluate_all(&run->variables, text, &run->repeats, run->err)
           && ((run->repeats >= 0 && run->repeats == floor(run->repeats))
               || FAIL(run->err, "Repeat takes a whole number from 0, not %g", run->repeats));
}

/* Nearly every line is plain numbers, which need no parser. Returns 0 for any other line. */
static int scan_plain_point(const char *text, double numbers[4])
{
    int count = 0;
    for (; *text; count++) {
        const char *end = count < 4 ? number_scan(text, &numbers[count]) : NULL;
        if (!end || !isfinite(numbers[count]))
            return 0;
        text = gwl_skip_blanks(end);
        if (text == end && *text)
            return 0;
    }
    return count;
}

static bool run_point(struct run *run, const char *text)
{
    double numbers[5];
    int count = scan_plain_point(text, numbers);
    if (count == 0) {
        for (; *text && count < 5; count++) {
            if (!gwl_evaluate(&run->variables, &text, true, &numbers[count], run->err))
                return false;
        }
    }
    if (count < 3 || count > 4)
        return FAIL(run->err,
                    "a point has x, y, z and perhaps a power, but this has too %s numbers",
                    count < 3 ? "few" : "many");
    return gwl_printer_point(&run->printer, numbers, count, run->err);
}

static bool run_nested(struct run *run, struct gwl_line *line, const char *text)
{
    if (++run->block_depth > DEEPEST_BLOCK)
        return FAIL(run->err, "blocks are nested deeper than the limit of %d", DEEPEST_BLOCK);
    const char *rest = gwl_skip_blanks(text + gwl_word_size(text));
    bool ok = gwl_after_word(text, "for")     ? run_for(run, line, rest)
              : gwl_after_word(text, "while") ? run_while(run, line, rest)
                                              : run_if(run, line, rest);
    run->block_depth--;
    return ok;
}

/* A block leaves the line at its end. */
static bool run_statement(struct run *run, struct gwl_line *line, const char *text)
{
    run->printer.line = *line;
    size_t word_size = gwl_is_letter(*text) ? gwl_word_size(text) : 0;
    if (word_size == 0)
        return run_point(run, text);
    const char *rest = gwl_skip_blanks(text + word_size);
    if (gwl_after_word(text, "write"))
        return *rest ? FAIL(run->err, "Write takes no value")
                     : gwl_printer_write(&run->printer, run->err);
    if (opens_block(text))
        return run_nested(run, line, text);
    if (gwl_after_word(text, "var") || gwl_after_word(text, "local"))
        return run_declaration(run, rest, gwl_after_word(text, "local") != NULL);
    if (gwl_after_word(text, "set"))
        return run_set(run, rest);
    if (gwl_after_word(text, "include"))
        return run_include(run, line, rest);
    if (gwl_after_word(text, "repeat"))
        return run_repeat(run, rest);
    if (gwl_starts_with_function(text))
        return run_point(run, text);
    return gwl_printer_command(&run->printer, &run->variables, text, run->err);
}

/* Up to the end of the file, or a line that closes a block. */
static bool run_block(struct run *run, struct gwl_line *line)
{
    while (line->text) {
        const struct gwl_line start = *line;
        const char *text = gwl_skip_blanks(line->text);
        if (gwl_is_letter(*text) && closes_block(text))
            break;
        if ((*text && !run_statement(run, line, text)) || !advance(run, line))
            return blame(run, &start);
    }
    return true;
}

/* GWL has no end mark, but our own jobs open and close with a comment. */
static bool is_cut_short(const struct bytes *content)
{
    static const char opening[] = "% Written by lithopipe";
    static const char closing[] = "% End of the job";
    return content->size >= strlen(opening) && memcmp(content->data, opening, strlen(opening)) == 0
           && !memmem(content->data, content->size, closing, strlen(closing));
}

bool gwl_run(const char *path, struct bytes *content, const struct machine *machine,
             const struct reporter *reporter, struct gwl_result *result, struct error *err)
{
    struct run run = { .err = err };
    bool is_cut = is_cut_short(content);
    gwl_printer_init(&run.printer, machine, &result->strokes);
    bool ok = gwl_files_start(&run.files, path, content, err) && run_file(&run, run.files.items[0])
              && gwl_printer_finish(&run.printer, reporter, err);
    if (ok && is_cut)
        report_warning(reporter,
                       "%s: lacks the last line that emit-gwl writes; it may be cut short",
                       run.files.items[0]->path);
    result->middle = run.printer.began_in_piezo_mode ? machine->two_photon.piezo_range / 2 : 0;
    gwl_printer_free(&run.printer);
    free(run.variables.items);
    gwl_files_free(&run.files);
    return ok;
}
