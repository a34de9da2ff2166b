#include "scanread/scan.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/input.h"
#include "base/text.h"
#include "scanread/format.h"

enum {
    TELLING_SIZE = 1 << 18,
    BATCH_SIZE = 1 << 16
};

struct scan {
    struct scan_request request;
    struct beam beam;
    struct list list;
    size_t next_row;

    /* The file that is being read, if the format is not NULL. */
    struct jobfile source;
    const struct scan_format *format;
    void *state;
};

static const struct scan_format *format_of_text(char *text)
{
    static const struct scan_format *const formats[] = { &lasershark_reader, &cli_reader,
                                                         &gcode_reader };
    for (char *rest, *line = strtok_r(text, "\r\n", &rest); line;
         line = strtok_r(NULL, "\r\n", &rest)) {
        for (size_t i = 0; i < COUNT_OF(formats); i++) {
            if (formats[i]->begins(line + strspn(line, " \t\xef\xbb\xbf\xff\xfe")))
                return formats[i];
        }
    }
    return NULL;
}

/* NULL if it is none of ours. Wide text is told by its ASCII bytes. */
static const struct scan_format *format_of(const uint8_t *start, size_t size)
{
    if (size >= 7 && memcmp(start, "ILDA\0\0\0", 7) == 0)
        return &ilda_reader;
    bool is_wide = text_is_wide(start, size);
    struct bytes text = { 0 };
    bytes_append(&text, start, MIN(size, TELLING_SIZE));
    size_t kept = 0;
    for (size_t i = 0; i < text.size; i++) {
        if (text.data[i] != 0 || !is_wide)
            text.data[kept++] = text.data[i];
    }
    text.size = kept;
    bytes_text(&text);
    const struct scan_format *format = text.data ? format_of_text((char *)text.data) : NULL;
    bytes_free(&text);
    return format;
}

bool scan_is_job(const uint8_t *start, size_t size)
{
    return format_of(start, size) != NULL;
}

static bool is_binary_cli(const struct bytes *start)
{
    const uint8_t *end = memmem(start->data, start->size, "$$HEADEREND", 11);
    return end && memmem(start->data, (size_t)(end - start->data), "$$BINARY", 8);
}

static bool choose_format(const struct scan *scan, const struct scan_format **format,
                          struct error *err)
{
    const struct bytes *start = &scan->source.buffer;
    if (start->size == 0)
        return FAIL(err, "is empty");
    *format = format_of(start->data, start->size);
    if (*format == &cli_reader && is_binary_cli(start))
        return FAIL(err, "is binary CLI, which cannot be read; export it as ASCII");
    if (*format)
        return true;
    if (text_has_extension(scan->beam.remarks.file, "job.csv"))
        return FAIL(err, "is the list of a job; give its folder");
    return FAIL(err,
                "is not LaserShark, ILDA, CLI or G-code, as %s needs; give what emit-galvo or "
                "emit-gcode made",
                scan->request.machine->profile.name);
}

static bool open_file(struct scan *scan, const char *path, const struct list_row *row,
                      struct error *err)
{
    struct remarks *remarks = &scan->beam.remarks;
    const struct scan_format *format;
    remarks->file = input_name(path);
    remarks->place = 0;
    if (!jobfile_open(&scan->source, path, err) || !choose_format(scan, &format, err)
        || (!format->is_binary && !jobfile_begin_text(&scan->source, err)))
        return false;
    scan->state = array_new(1, format->state_size);
    if (!scan->state)
        return FAIL_MEMORY(err);
    scan->format = format;
    remarks->place_kind = format->is_binary ? "frame" : "line";
    beam_begin_file(&scan->beam, row);
    format->start(scan->state, &scan->beam, &scan->source);
    return true;
}

static void close_file(struct scan *scan)
{
    if (scan->format && scan->format->free_state)
        scan->format->free_state(scan->state);
    free(scan->state);
    jobfile_close(&scan->source);
    scan->state = NULL;
    scan->format = NULL;
}

static bool finish_file(struct scan *scan, struct error *err)
{
    if (!scan->format->finish(scan->state, err))
        return false;
    scan->beam.remarks.place = 0;
    if (!scan->beam.was_lit)
        remark(&scan->beam.remarks, "it never lights the beam");
    close_file(scan);
    return true;
}

static bool advance(struct scan *scan, struct error *err)
{
    const struct scan_format *format = scan->format;
    if (format->is_binary) {
        bool is_end = false;
        return format->read_frame(scan->state, &is_end, err) && (!is_end || finish_file(scan, err));
    }
    char *line;
    if (!jobfile_line(&scan->source, &line, err))
        return false;
    if (!line)
        return finish_file(scan, err);
    scan->beam.remarks.place++;
    return format->read_line(scan->state, line, err);
}

bool scan_open(struct scan **scan, const struct scan_request *request, struct error *err)
{
    const struct machine *machine = request->machine;
    struct scan *made = *scan = array_new(1, sizeof *made);
    if (!made)
        return FAIL_MEMORY(err);
    struct beam *beam = &made->beam;
    made->request = *request;
    made->source.descriptor = -1;
    beam->machine = machine;
    beam->layer = request->layer;
    beam->spare_tool = machine->tools.count == 1 ? machine->tools.items : NULL;
    const char *name = request->tool_name;
    if (name && !step_find_tool(machine, name, strlen(name), &beam->spare_tool, err)) {
        err->is_misuse = true;
        return false;
    }
    if (!mirrors_open(&beam->mirrors, machine, request->calibration_path, err))
        return false;
    if (!request->is_folder)
        return open_file(made, request->path, NULL, err) || remarks_blame(&beam->remarks, err);
    if (!list_is_in(request->path))
        return FAIL_IN(err, request->path, "is a folder with no job.csv, so not a job for %s",
                       machine->profile.name);
    return list_read(&made->list, request->path, machine, &beam->remarks, err);
}

static bool is_full(const struct scan *scan, const struct scan_lines *lines)
{
    return lines->count >= BATCH_SIZE || (lines->count > 0 && lines->items[0].top != scan->beam.z);
}

bool scan_next(struct scan *scan, struct scan_lines *lines, struct error *err)
{
    bool ok = true;
    lines->count = 0;
    scan->beam.lines = lines;
    while (ok && !is_full(scan, lines)) {
        if (scan->format) {
            ok = advance(scan, err);
        } else if (scan->next_row < scan->list.count) {
            const struct list_row *row = &scan->list.rows[scan->next_row++];
            ok = !row->laser || open_file(scan, row->laser, row, err);
        } else {
            break;
        }
    }
    return ok || remarks_blame(&scan->beam.remarks, err);
}

const struct list *scan_list(const struct scan *scan)
{
    return &scan->list;
}

void scan_report(struct scan *scan, const struct reporter *reporter)
{
    remarks_report(&scan->beam.remarks, reporter);
    if (scan->request.tool_name && !scan->beam.has_used_spare_tool)
        report_warning(reporter, "%s: it names its own tools, so --tool has no effect",
                       input_name(scan->request.path));
}

void scan_free(struct scan *scan)
{
    if (!scan)
        return;
    close_file(scan);
    list_free(&scan->list);
    mirrors_free(&scan->beam.mirrors);
    remarks_free(&scan->beam.remarks);
    free(scan);
}
