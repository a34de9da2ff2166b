#include "scanread/list.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/array.h"
#include "base/csv.h"
#include "base/text.h"

enum column {
    STEP,
    Z,
    THICKNESS,
    TOOL,
    RECOAT,
    LASER,
    MASK,
    EXPOSURE
};

static const struct csv_column columns[] = {
    [STEP] = { "step" },
    [Z] = { "z" },
    [THICKNESS] = { "thickness" },
    [TOOL] = { "tool" },
    [RECOAT] = { "recoat" },
    [LASER] = { "laser" },
    [MASK] = { "mask" },
    [EXPOSURE] = { "exposure", .is_optional = true },
    { 0 },
};

bool step_find_tool(const struct machine *machine, const char *name, size_t size,
                    const struct tool **tool, struct error *err)
{
    char word[2 * TOOL_NAME_SIZE];
    snprintf(word, sizeof word, "%.*s", (int)MIN(size, sizeof word - 1), name);
    *tool = tools_find(&machine->tools, word);
    if (*tool)
        return true;
    struct bytes names = { 0 };
    for (int i = 0; i < machine->tools.count; i++)
        bytes_printf(&names, "%s%s", i > 0 ? ", " : "", machine->tools.items[i].name);
    error_set(err, "%s has no tool '%s', only %s", machine->profile.name, word, bytes_text(&names));
    bytes_free(&names);
    return false;
}

static void join_path(struct bytes *path, const char *folder, const char *name)
{
    bytes_clear(path);
    bytes_printf(path, "%s%s%s", folder, text_has_extension(folder, "/") ? "" : "/", name);
}

bool list_is_in(const char *folder)
{
    struct bytes path = { 0 };
    join_path(&path, folder, "job.csv");
    bool is_there = access(bytes_text(&path), F_OK) == 0;
    bytes_free(&path);
    return is_there;
}

static bool find_file(const char *folder, const char *name, char **path, struct error *err)
{
    struct bytes joined = { 0 };
    if (!*name)
        return true;
    join_path(&joined, folder, name);
    *path = joined.failed ? NULL : strdup(bytes_text(&joined));
    bytes_free(&joined);
    if (!*path)
        return FAIL_MEMORY(err);
    return access(*path, R_OK) == 0 || FAIL(err, "it names %s: %s", name, strerror(errno));
}

static bool check_row(struct list_row *row, const struct csv *csv, const char *folder,
                      const struct machine *machine, struct error *err)
{
    const char *tool = csv_text(csv, TOOL);
    if (!(row->step.z > 0 && row->thickness > 0))
        return FAIL(err, "z and thickness must be above 0");
    if (!find_file(folder, csv_text(csv, LASER), &row->laser, err)
        || !find_file(folder, csv_text(csv, MASK), &row->mask, err))
        return false;
    if (row->mask && machine->process != PROCESS_HYBRID)
        return FAIL(err, "it names a mask, but %s has no projector", machine->profile.name);
    return !row->laser || step_find_tool(machine, tool, strlen(tool), &row->step.tool, err);
}

static bool read_row(struct list_row *row, const struct csv *csv, const char *folder,
                     const struct machine *machine, struct error *err)
{
    double recoat;
    double exposure = 1;
    if (!csv_number(csv, STEP, &row->step.number, err) || !csv_number(csv, Z, &row->step.z, err)
        || !csv_number(csv, THICKNESS, &row->thickness, err)
        || !csv_number(csv, RECOAT, &recoat, err)
        || (*csv_text(csv, EXPOSURE) && !csv_number(csv, EXPOSURE, &exposure, err)))
        return false;
    row->step.recoats = recoat != 0;
    bool ok = check_row(row, csv, folder, machine, err)
              && (!row->mask || exposure > 0 || FAIL(err, "a mask's exposure must be above 0"));
    return ok || csv_blame(csv, err);
}

static void check_order(const struct list *list, const struct machine *machine,
                        struct remarks *remarks)
{
    struct step before = { 0 };
    for (const struct list_row *row = list->rows; row < list->rows + list->count; row++) {
        remarks->place = row->line;
        if (row->step.number != before.number + 1)
            remark(remarks, "step %.10g comes where step %.10g should", row->step.number,
                   before.number + 1);
        if (row->step.z < before.z)
            remark(remarks, "z falls from %g to %g in the list", before.z, row->step.z);
        if (row->mask && row->step.z > machine->mask.panel.max_z)
            remark(remarks, "z = %g is above the panel's max_z", row->step.z);
        if (!row->laser && !row->mask)
            remark(remarks, "the step has neither a laser file nor a mask");
        before = row->step;
    }
    remarks->place = 0;
}

static int compare_texts(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Whether the two differ only in their digits, as the files of two steps do. */
static bool is_sibling(const char *a, const char *b)
{
    for (;; a++, b++) {
        a += strspn(a, "0123456789");
        b += strspn(b, "0123456789");
        if (*a != *b || *a == '\0')
            return *a == *b;
    }
}

/* A list has no end mark, so files that it leaves out are the only sign of lost rows. */
static bool check_unlisted(const struct list *list, const char *folder, struct remarks *remarks,
                           struct error *err)
{
    const char *examples[2] = { "", "" };
    const char **listed = array_new(2 * list->count, sizeof *listed);
    size_t count = 0;
    if (!listed)
        return FAIL_MEMORY(err);
    for (size_t i = list->count; i-- > 0;) {
        if (list->rows[i].laser)
            examples[0] = listed[count++] = list->rows[i].laser;
        if (list->rows[i].mask)
            examples[1] = listed[count++] = list->rows[i].mask;
    }
    qsort(listed, count, sizeof *listed, compare_texts);
    struct dirent **entries = NULL;
    struct bytes joined = { 0 };
    int entry_count = scandir(folder, &entries, NULL, alphasort);
    for (int i = 0; i < entry_count; i++) {
        join_path(&joined, folder, entries[i]->d_name);
        const char *path = bytes_text(&joined);
        if ((is_sibling(path, examples[0]) || is_sibling(path, examples[1]))
            && !bsearch(&path, listed, count, sizeof *listed, compare_texts))
            remark(remarks, "it leaves out %s, so it may have lost rows", entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
    free(listed);
    bytes_free(&joined);
    return true;
}

static bool read_rows(struct list *list, struct csv *csv, const char *folder,
                      const struct machine *machine, struct error *err)
{
    for (bool is_end = false; csv_next(csv, &is_end, err);) {
        if (is_end)
            return list->count > 0 || FAIL_IN(err, bytes_text(&list->path), "lists no step");
        if (!ARRAY_RESERVE(list->rows, list->capacity, list->count + 1))
            return FAIL_MEMORY(err);
        struct list_row *row = &list->rows[list->count++];
        *row = (struct list_row){ .line = csv_line(csv) };
        if (!read_row(row, csv, folder, machine, err))
            return false;
    }
    return false;
}

bool list_read(struct list *list, const char *folder, const struct machine *machine,
               struct remarks *remarks, struct error *err)
{
    struct csv *csv = NULL;
    join_path(&list->path, folder, "job.csv");
    remarks->file = bytes_text(&list->path);
    remarks->place_kind = "line";
    bool ok = bytes_check(&list->path, err) && csv_open(&csv, remarks->file, columns, err)
              && read_rows(list, csv, folder, machine, err);
    csv_free(csv);
    if (ok)
        check_order(list, machine, remarks);
    return ok && check_unlisted(list, folder, remarks, err);
}

void list_free(struct list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free(list->rows[i].laser);
        free(list->rows[i].mask);
    }
    free(list->rows);
    bytes_free(&list->path);
}
