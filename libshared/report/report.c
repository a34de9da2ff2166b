#include "report/report.h"

#include <string.h>
#include <sys/stat.h>

#include "base/array.h"
#include "base/input.h"
#include "base/json.h"
#include "base/output.h"
#include "base/text.h"
#include "base/version.h"
#include "inspect/summary.h"
#include "report/html.h"
#include "report/logs.h"
#include "report/sheets.h"
#include "stack/layering.h"
#include "view/view.h"

#define LARGEST_ATTACHMENT ((size_t)64 << 20)

/* What stands for each {{name}} in the page. */
struct report {
    const struct report_request *request;
    struct bytes name;
    struct bytes views;
    struct bytes pictures;
    struct bytes data;
    struct bytes layers;
    struct logs logs;
    struct sheets sheets;
    struct bytes stacks;
    struct json json; /* into `stacks` */
};

bool report_parse_picture(const char *text, void *target, struct error *err)
{
    struct report_request *request = target;
    if (request->picture_count == REPORT_MOST_PICTURES)
        return FAIL(err, "there may be no more than %d", REPORT_MOST_PICTURES);
    request->picture_paths[request->picture_count++] = text;
    return true;
}

static bool add_view(const char *path, const struct view_request *view, const char *description,
                     struct bytes *out, struct error *err)
{
    struct bytes png = { 0 };
    bool ok = view_render(path, view, NULL, &png, err);
    if (ok)
        html_append_png(out, &png, description);
    bytes_free(&png);
    return ok;
}

static bool add_views(struct report *report, struct error *err)
{
    static const struct {
        const char *name;
        double azimuth;
        double elevation;
    } sides[] = { { "Front", 30, 25 },
                  { "Right", 120, 25 },
                  { "Back", 210, 25 },
                  { "Left", 300, 25 },
                  { "Below", 30, -35 } };
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(sides); i++) {
        const struct view_request view = { .style = VIEW_SOLID,
                                           .size = { 720, 600 },
                                           .azimuth = sides[i].azimuth,
                                           .elevation = sides[i].elevation };
        ok = add_view(report->request->design_path, &view, sides[i].name, &report->views, err);
    }
    return ok;
}

static void describe(struct json *json, const char *role, const struct stack_reader *reader,
                     const struct summary *summary)
{
    const struct box *bounds = &stack_header(reader)->bounds;
    json_open_object(json, role);
    json_string(json, "unit", unit_name(stack_first_layer(reader)->unit));
    json_numbers(json, "low", bounds->low, 3);
    json_numbers(json, "high", bounds->high, 3);
    json_number(json, "volume", summary->volume);
    json_bool(json, "hybrid", stack_is_hybrid(reader));
    json_open_array(json, "tools");
    for (size_t i = 0; i < summary->tools.count; i++) {
        json_open_object(json, NULL);
        json_string(json, "name", summary->tools.items[i].name);
        json_number(json, "volume", summary->tools.items[i].volume);
        json_close_object(json);
    }
    json_close_array(json);
    json_close_object(json);
}

/* A pipe could not be read again for each picture. */
static bool open_file(struct stack_reader **reader, const char *path, struct error *err)
{
    struct stat status;
    if (strcmp(path, "-") == 0 || (stat(path, &status) == 0 && S_ISFIFO(status.st_mode)))
        return FAIL_IN(err, input_name(path),
                       "is read several times, so give a file and not a pipe");
    return stack_open(reader, path, err) && stack_require_whole(*reader, err);
}

/* Layers may differ in thickness or have gaps, so the slider takes steps of the thinnest. */
static void lay_out_slider(struct sheets *sheets, const struct layer *first,
                           const struct summary *summary)
{
    double dz = summary->dz_range[0];
    double steps = round((summary->covered.high[2] - summary->covered.low[2]) / dz);
    sheets->first = *first;
    sheets->first.dz = dz;
    sheets->first.z = summary->covered.low[2] + dz / 2;
    sheets->layer_count = (int)CLAMP(steps, 1, STACK_MOST_PAGES);
}

static bool check_role(struct report *report, const struct stack_reader *reader, const char *role,
                       const struct summary *summary, struct error *err)
{
    const struct layer *first = stack_first_layer(reader);
    if (report->sheets.layer_count == 0)
        lay_out_slider(&report->sheets, first, summary);
    if (first->unit != report->sheets.first.unit)
        return FAIL_IN(err, stack_name(reader), "its unit is not the design's");
    if (strcmp(role, "plan") != 0)
        return stack_require_solid(reader, false, err);
    return first->kind != KIND_FIELD || FAIL_IN(err, stack_name(reader), "is a field, and no plan");
}

/* Without a log, the commands are those that the plan remembers, or else the design. */
static void recall_commands(struct report *report, const struct stack_reader *reader)
{
    const struct bytes *history = &stack_header(reader)->history;
    struct bytes text = { 0 };
    bytes_append(&text, history->data, history->size);
    bytes_clear(&report->logs.commands);
    html_append_text(&report->logs.commands, bytes_text(&text), text.size);
    bytes_free(&text);
}

static bool add_stack(struct report *report, const char *path, const char *role,
                      const struct reporter *reporter, struct error *err)
{
    if (!path)
        return true;
    struct stack_reader *reader = NULL;
    struct summary summary = { 0 };
    bool ok = open_file(&reader, path, err) && summary_measure(&summary, reader, reporter, err)
              && check_role(report, reader, role, &summary, err);
    if (ok) {
        const struct view_request view = { .style = VIEW_LAYER, .size = { 720, 480 } };
        describe(&report->json, role, reader, &summary);
        if (!report->request->log_path && strcmp(role, "print") != 0)
            recall_commands(report, reader);
        ok =
            stack_first_layer(reader)->kind == KIND_SINOGRAM
                ? add_view(path, &view, "The light for the middle layer", &report->pictures, err)
                : stack_rewind(reader, err) && sheets_add_stack(&report->sheets, reader, role, err);
    }
    summary_free(&summary);
    stack_reader_free(reader);
    return ok;
}

static bool add_picture(struct report *report, const char *path, struct error *err)
{
    static const char signature[] = "\x89PNG";
    struct bytes png = { 0 };
    bool ok = input_read_all(path, LARGEST_ATTACHMENT, &png, err)
              && (strncmp(bytes_text(&png), signature, strlen(signature)) == 0
                  || FAIL_IN(err, input_name(path), "is not a PNG"));
    if (ok)
        html_append_png(&report->pictures, &png, path);
    bytes_free(&png);
    return ok;
}

/* `key` is one that the tool's JSON always has. */
static bool attach_json(struct report *report, const char *path, const char *id, const char *tool,
                        const char *key, struct error *err)
{
    if (!path)
        return true;
    struct bytes text = { 0 };
    bool ok = input_read_all(path, LARGEST_ATTACHMENT, &text, err) && text_normalise(&text, err);
    while (text.size > 0 && text.data[text.size - 1] <= ' ')
        text.size--;
    const char *json = bytes_text(&text);
    if (ok && !(json[0] == '{' && json[text.size - 1] == '}' && strstr(json, key)))
        ok = FAIL(err, "is not what %s --json writes", tool);
    if (ok)
        html_append_data(&report->data, id, &text);
    else
        error_name_file(err, input_name(path));
    bytes_free(&text);
    return ok;
}

static bool gather(struct report *report, const struct reporter *reporter, struct error *err)
{
    const struct report_request *request = report->request;
    const char *name = request->name ? request->name : request->design_path;
    html_append_text(&report->name, name, strlen(name));
    report->json.out = &report->stacks;
    json_open_object(&report->json, NULL);
    bool ok =
        attach_json(report, request->verdict_path, "verdict-data", "stackcmp", "\"passed\"", err)
        && attach_json(report, request->time_path, "time-data", "printtime", "\"seconds\"", err)
        && attach_json(report, request->findings_path, "findings-data", "morph check",
                       "\"findings\"", err)
        && (!request->log_path || logs_add_file(&report->logs, request->log_path, err));
    for (int i = 0; ok && i < request->picture_count; i++)
        ok = add_picture(report, request->picture_paths[i], err);
    if (!ok || !add_stack(report, request->design_path, "design", reporter, err)
        || !add_stack(report, request->plan_path, "plan", reporter, err)
        || !add_stack(report, request->print_path, "print", reporter, err)
        || !add_views(report, err))
        return false;
    json_close_object(&report->json);
    html_append_data(&report->data, "stacks-data", &report->stacks);
    sheets_write(&report->sheets, &report->layers);
    return bytes_check(&report->stacks, err);
}

static bool write_page(struct report *report, struct output *output, struct error *err)
{
    const struct {
        const char *mark;
        const char *text;
        const struct bytes *bytes;
    } slots[] = {
        { "{{version}}", .text = LITHOPIPE_VERSION },
        { "{{style}}", .text = report_page_css },
        { "{{summary.js}}", .text = report_summary_js },
        { "{{layers.js}}", .text = report_layers_js },
        { "{{name}}", .bytes = &report->name },
        { "{{views}}", .bytes = &report->views },
        { "{{pictures}}", .bytes = &report->pictures },
        { "{{data}}", .bytes = &report->data },
        { "{{layers}}", .bytes = &report->layers },
        { "{{commands}}", .bytes = &report->logs.commands },
        { "{{warnings}}", .bytes = &report->logs.warnings },
        { "{{notes}}", .bytes = &report->logs.notes },
    };
    bool ok = true;
    for (const char *at = report_page_html; ok && *at;) {
        size_t i = 0;
        while (i < COUNT_OF(slots) && strncmp(at, slots[i].mark, strlen(slots[i].mark)) != 0)
            i++;
        if (i == COUNT_OF(slots)) {
            ok = output_write(output, at++, 1, err);
            continue;
        }
        ok = slots[i].text ? output_write(output, slots[i].text, strlen(slots[i].text), err)
                           : output_write_bytes(output, slots[i].bytes, err);
        at += strlen(slots[i].mark);
    }
    return ok;
}

bool report_write(const struct report_request *request, const struct destination *destination,
                  struct error *err)
{
    struct report report = { .request = request };
    struct output *output = NULL;
    bool ok = output_open(&output, destination->path, OUTPUT_STREAM, err)
              && gather(&report, destination->reporter, err) && write_page(&report, output, err)
              && output_commit(output, err);
    struct bytes *const buffers[] = { &report.name, &report.views,  &report.pictures,
                                      &report.data, &report.layers, &report.stacks };
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        bytes_free(buffers[i]);
    logs_free(&report.logs);
    sheets_free(&report.sheets);
    output_free(output);
    return ok;
}
