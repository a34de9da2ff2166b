/* The ASCII form of the Common Layer Interface. Our labels give each id a tool and a depth. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/array.h"
#include "base/number.h"
#include "scanread/format.h"

#define BLANKS " \t"

struct label {
    double id;
    const struct tool *tool;
    double depth;
    double speed; /* NAN unless it gives one */
};

struct cli_job {
    struct beam *beam;
    struct remarks *remarks;
    struct bytes command; /* it may go on over several lines, so it waits for the next */
    long command_line;
    double *numbers;
    size_t number_count;
    size_t number_capacity;
    struct label *labels;
    size_t label_count;
    size_t label_capacity;

    double unit; /* 0 until it is given */
    double promised_layers;
    double layer_count;
    double thickness; /* NAN in the first layer */
    bool has_empty_start;
    bool has_ended;
};

static bool begins(const char *line)
{
    return strncasecmp(line, "$$HEADERSTART", 13) == 0;
}

static void start(void *state, struct beam *beam, struct jobfile *source)
{
    (void)source;
    *(struct cli_job *)state =
        (struct cli_job){ .beam = beam, .remarks = &beam->remarks, .promised_layers = NAN };
    if (beam->mirrors.calibration)
        remark(&beam->remarks, "CLI holds places, not angles, so --calibration does not apply");
}

static bool parse_numbers(struct cli_job *job, const char *text, struct error *err)
{
    for (job->number_count = 0;; text++) {
        if (!ARRAY_RESERVE(job->numbers, job->number_capacity, job->number_count + 1))
            return FAIL_MEMORY(err);
        double *number = &job->numbers[job->number_count++];
        text = number_scan(text + strspn(text, BLANKS), number);
        if (text)
            text += strspn(text, BLANKS);
        if (!text || !isfinite(*number) || (*text != ',' && *text != '\0'))
            return FAIL(err, "its parameter %zu is not a number", job->number_count);
        if (*text == '\0')
            return true;
    }
}

/* Reads a number and its unit, if they come next. Returns what follows. */
static const char *scan_quantity(const char *text, const char *unit, double *value)
{
    const char *end = number_scan(text + strspn(text, BLANKS), value);
    if (end && strncasecmp(end += strspn(end, BLANKS), unit, strlen(unit)) == 0 && *value > 0)
        return end + strlen(unit);
    *value = NAN;
    return text;
}

/* A label that is not a tool of the profile and a depth is just a part's name. */
static bool read_label(struct cli_job *job, char *text, struct error *err)
{
    struct label label;
    double power;
    char *name = strchr(text, ',');
    if (!name || !number_scan(text + strspn(text, BLANKS), &label.id))
        return FAIL(err, "$$LABEL needs an id and a text");
    name += 1 + strspn(name + 1, BLANKS "\"");
    name[strcspn(name, "\"")] = '\0';
    char *gap = name + strcspn(name, BLANKS);
    const char *rest = scan_quantity(gap, "", &label.depth);
    rest = scan_quantity(rest, "mm/s", &label.speed);
    rest = scan_quantity(rest, "%", &power);
    if (!isfinite(label.depth) || rest[strspn(rest, BLANKS)] != '\0')
        return true;
    *gap = '\0';
    label.tool = tools_find(&job->beam->machine->tools, name);
    if (!label.tool)
        return true;
    if (!ARRAY_RESERVE(job->labels, job->label_capacity, job->label_count + 1))
        return FAIL_MEMORY(err);
    job->labels[job->label_count++] = label;
    return true;
}

static bool read_layer(struct cli_job *job, const char *text, struct error *err)
{
    double z;
    if (!number_parse(text, &z))
        return FAIL(err, "$$LAYER needs one number");
    if (job->unit == 0)
        return FAIL(err, "$$UNITS must come before the first layer");
    job->thickness = z * job->unit - job->beam->z;
    job->beam->z = z * job->unit;
    job->has_empty_start |= job->layer_count == 0 && z == 0;
    job->layer_count++;
    return true;
}

static bool light_by_label(struct beam *beam, const struct label *label, struct error *err)
{
    beam->tool = label->tool;
    if (!isnan(label->speed))
        beam_check_speed(beam, label->speed, label->speed, label->speed);
    return beam_light_to_depth(beam, label->depth, err);
}

static bool light(struct cli_job *job, double id, struct error *err)
{
    struct beam *beam = job->beam;
    if (job->layer_count == 0)
        return FAIL(err, "a path comes before the first $$LAYER");
    for (size_t i = 0; i < job->label_count; i++) {
        const struct label *label = &job->labels[i];
        if (label->id != id)
            continue;
        if (beam->step.tool && beam->step.tool != label->tool)
            remark(job->remarks, "id %g is labelled %s, but its step says %s", id,
                   label->tool->name, beam->step.tool->name);
        return light_by_label(beam, label, err);
    }
    beam->tool = beam->row ? beam->row->step.tool : beam->step.tool;
    if (!beam_require_tool(beam, err))
        return false;
    remark(job->remarks,
           "id %g has no label with a tool and a depth, so %s traces it as deep as its layer", id,
           beam->tool->name);
    double depth = job->thickness > 0 ? job->thickness : beam->tool->height;
    return beam_light_to_depth(beam, beam->row ? beam->row->thickness : depth, err);
}

static bool draw(struct cli_job *job, const double *from, const double *to, struct error *err)
{
    const struct laser_printer *printer = &job->beam->machine->laser;
    const double ends[2][2] = { { from[0] * job->unit, from[1] * job->unit },
                                { to[0] * job->unit, to[1] * job->unit } };
    for (int i = 0; i < 2; i++) {
        if (MAX(fabs(ends[i][0] - laser_field_middle(printer, 0)),
                fabs(ends[i][1] - laser_field_middle(printer, 1)))
            > printer->field / 2 + 1e-6)
            remark(job->remarks, "x %g, y %g is outside the field", ends[i][0], ends[i][1]);
    }
    return beam_draw(job->beam, ends[0], ends[1], err);
}

static bool read_path(struct cli_job *job, const char *text, bool is_hatches, struct error *err)
{
    size_t lead = is_hatches ? 2 : 3;
    size_t stride = is_hatches ? 4 : 2;
    if (!parse_numbers(job, text, err))
        return false;
    if (job->number_count < lead)
        return FAIL(err, "its count of points is missing");
    const double *points = job->numbers + lead;
    size_t count = job->number_count - lead;
    if (count % stride != 0 || points[-1] * (double)stride != (double)count)
        return FAIL(err, "it promises %.10g coordinates, but has %zu", points[-1] * (double)stride,
                    count);
    bool ok = light(job, job->numbers[0], err) && (count != 2 || draw(job, points, points, err));
    for (size_t i = 0; ok && i + 4 <= count; i += stride)
        ok = draw(job, points + i, points + i + 2, err);
    return ok;
}

static bool obey(struct cli_job *job, char *name, struct error *err)
{
    static const char *const idle[] = { "$$HEADERSTART", "$$HEADEREND",    "$$ASCII",
                                        "$$VERSION",     "$$DATE",         "$$DIMENSION",
                                        "$$USERDATA",    "$$GEOMETRYSTART" };
    char *text = name + strcspn(name, "/");
    if (*text)
        *text++ = '\0';
    name[strcspn(name, BLANKS)] = '\0';
    bool is_hatches = strcasecmp(name, "$$HATCHES") == 0;
    if (job->has_ended)
        return FAIL(err, "%.20s comes after $$GEOMETRYEND", name);
    if (is_hatches || strcasecmp(name, "$$POLYLINE") == 0)
        return read_path(job, text, is_hatches, err);
    if (strcasecmp(name, "$$LAYER") == 0)
        return read_layer(job, text, err);
    if (strcasecmp(name, "$$LABEL") == 0)
        return read_label(job, text, err);
    if (strcasecmp(name, "$$UNITS") == 0)
        return (number_parse(text, &job->unit) && job->unit > 0)
               || FAIL(err, "$$UNITS needs one number above 0");
    if (strcasecmp(name, "$$LAYERS") == 0)
        return number_parse(text, &job->promised_layers) || FAIL(err, "$$LAYERS needs one number");
    job->has_ended = strcasecmp(name, "$$GEOMETRYEND") == 0;
    bool is_known = job->has_ended;
    for (size_t i = 0; i < COUNT_OF(idle); i++)
        is_known |= strcasecmp(name, idle[i]) == 0;
    if (!is_known)
        remark_unmodelled(job->remarks, name);
    return true;
}

static bool obey_waiting(struct cli_job *job, struct error *err)
{
    long line = job->remarks->place;
    if (job->command.size == 0)
        return true;
    job->remarks->place = job->command_line;
    bytes_text(&job->command);
    if (!bytes_check(&job->command, err) || !obey(job, (char *)job->command.data, err))
        return false;
    job->remarks->place = line;
    bytes_clear(&job->command);
    return true;
}

/* Text between comments: the rest of a command, and then whole ones. */
static bool read_commands(struct cli_job *job, const char *text, struct error *err)
{
    for (text += strspn(text, BLANKS); *text;) {
        bool is_new = strncmp(text, "$$", 2) == 0;
        if (is_new) {
            if (!obey_waiting(job, err))
                return false;
            job->command_line = job->remarks->place;
        }
        const char *next = strstr(text + 1 + is_new, "$$");
        size_t size = next ? (size_t)(next - text) : strlen(text);
        if (is_new || job->command.size > 0) {
            bytes_append(&job->command, text, size);
            bytes_append_text(&job->command, " ");
        } else if (job->command_line > 0) {
            return FAIL(err, "'%.20s' belongs to no command", text);
        }
        text += size;
    }
    return true;
}

static bool read_line(void *state, char *line, struct error *err)
{
    struct cli_job *job = state;
    for (bool is_comment = false; line; is_comment = !is_comment) {
        char *mark = strstr(line, "//");
        bool is_step;
        if (mark)
            *mark = '\0';
        if (!is_comment && !read_commands(job, line, err))
            return false;
        if (is_comment && strcasestr(line, "tool")
            && !(obey_waiting(job, err) && beam_read_step(job->beam, line, &is_step, err)))
            return false;
        line = mark ? mark + 2 : NULL;
    }
    return true;
}

static bool finish(void *state, struct error *err)
{
    struct cli_job *job = state;
    bool is_whole =
        job->has_ended || strncasecmp(bytes_text(&job->command), "$$GEOMETRYEND", 13) == 0;
    if (!is_whole)
        return FAIL(err, "the job is cut short: $$GEOMETRYEND must end it");
    if (!obey_waiting(job, err))
        return false;

    /* Writers differ on whether an empty first layer counts. */
    double extra = job->layer_count - job->promised_layers;
    job->remarks->place = 0;
    if (extra < 0 || extra > job->has_empty_start)
        remark(job->remarks, "it has %.10g layers, but $$LAYERS says %.10g", job->layer_count,
               job->promised_layers);
    return true;
}

static void free_state(void *state)
{
    struct cli_job *job = state;
    bytes_free(&job->command);
    free(job->numbers);
    free(job->labels);
}

const struct scan_format cli_reader = { .begins = begins,
                                        .state_size = sizeof(struct cli_job),
                                        .start = start,
                                        .read_line = read_line,
                                        .finish = finish,
                                        .free_state = free_state };
