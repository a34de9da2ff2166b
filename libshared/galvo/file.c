/* The calibration file. galvocal(1) describes it. */
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/input.h"
#include "base/number.h"
#include "base/text.h"
#include "galvo/model.h"

#define MAGIC "lithopipe-calibration"

enum {
    VERSION = 1,
    LARGEST_FILE = 16 << 20
};

static const char *const axis_names[] = { "x", "y" };
static const char *const angle_names[] = { "alpha", "beta" };

static void write_numbers(struct bytes *out, const char *key, const double *values, int count)
{
    bytes_append_text(out, key);
    for (int i = 0; i < count; i++)
        bytes_printf(out, " %s", number_format(values[i]).text);
    bytes_append_text(out, "\n");
}

void calibration_write(const struct calibration *calibration, struct bytes *out)
{
    const struct galvo_grid *grid = &calibration->grid;
    bytes_printf(out, MAGIC " %d\nmodel %s\ngrid %d %d\n", VERSION,
                 galvo_model_names[calibration->model], grid->counts[0], grid->counts[1]);
    for (int axis = 0; axis < 2; axis++)
        write_numbers(out, axis_names[axis], grid->lines[axis], grid->counts[axis]);
    for (int angle = 0; angle < 2; angle++) {
        for (int first = 0; first < galvo_grid_size(grid); first += grid->counts[0]) {
            double values[GALVO_MOST_LINES];
            for (int i = 0; i < grid->counts[0]; i++)
                values[i] = grid->nodes[first + i].angles[angle];
            write_numbers(out, angle_names[angle], values, grid->counts[0]);
        }
    }
    write_numbers(out, "drift", calibration->drift.terms, 9);
    bytes_append_text(out, "end\n");
}

struct line_reader {
    char *rest; /* NULL at the end */
    int line;
};

/* The next line that is neither empty nor a comment, without blanks around it, or NULL. */
static const char *next_line(struct line_reader *reader)
{
    while (reader->rest) {
        char *text = strsep(&reader->rest, "\n");
        reader->line++;
        text += strspn(text, " \t");
        size_t size = strlen(text);
        while (size > 0 && strchr(" \t", text[size - 1]))
            text[--size] = '\0';
        if (*text && *text != '#')
            return text;
    }
    return NULL;
}

static bool read_key(struct line_reader *reader, const char *key, const char **value,
                     struct error *err)
{
    const char *text = next_line(reader);
    if (!text)
        return FAIL(err, "is cut short before '%s'; copy it or fit it again", key);
    size_t size = strcspn(text, " \t");
    if (size != strlen(key) || strncmp(text, key, size) != 0)
        return FAIL(err, "line %d: expected '%s'", reader->line, key);
    *value = text + size + strspn(text + size, " \t");
    return true;
}

static bool read_numbers(struct line_reader *reader, const char *key, double *values, int count,
                         struct error *err)
{
    const char *text;
    if (!read_key(reader, key, &text, err))
        return false;
    return (!strchr(text, ',') && number_parse_list(text, values, count))
           || FAIL(err, "line %d: '%s' needs %d numbers", reader->line, key, count);
}

static bool read_heading(struct line_reader *reader, enum galvo_model *model, struct error *err)
{
    double version;
    if (!read_numbers(reader, MAGIC, &version, 1, err))
        return FAIL(err, "is not a calibration; make one with galvocal fit");
    if (version != VERSION)
        return FAIL(err, "is a calibration of version %g, and this lithopipe reads version %d",
                    version, VERSION);
    const char *name;
    if (!read_key(reader, "model", &name, err))
        return false;
    for (int i = 0; galvo_model_names[i]; i++) {
        *model = (enum galvo_model)i;
        if (strcmp(name, galvo_model_names[i]) == 0)
            return true;
    }
    return FAIL(err, "line %d: the model must be bilinear or cubic", reader->line);
}

static bool read_lines(struct line_reader *reader, struct galvo_grid *grid, struct error *err)
{
    double counts[2];
    if (!read_numbers(reader, "grid", counts, 2, err))
        return false;
    for (int axis = 0; axis < 2; axis++) {
        grid->counts[axis] = (int)CLAMP(counts[axis], 2, GALVO_MOST_LINES);
        if (grid->counts[axis] != counts[axis])
            return FAIL(err, "line %d: a grid has 2 to %d lines each way", reader->line,
                        GALVO_MOST_LINES);
    }
    for (int axis = 0; axis < 2; axis++) {
        if (!read_numbers(reader, axis_names[axis], grid->lines[axis], grid->counts[axis], err))
            return false;
        for (int i = 1; i < grid->counts[axis]; i++) {
            if (grid->lines[axis][i] <= grid->lines[axis][i - 1])
                return FAIL(err, "line %d: %s must rise", reader->line, axis_names[axis]);
        }
    }
    return true;
}

static bool read_nodes(struct line_reader *reader, struct galvo_grid *grid, struct error *err)
{
    grid->nodes = array_new((size_t)galvo_grid_size(grid), sizeof *grid->nodes);
    if (!grid->nodes)
        return FAIL_MEMORY(err);
    for (int angle = 0; angle < 2; angle++) {
        for (int first = 0; first < galvo_grid_size(grid); first += grid->counts[0]) {
            double values[GALVO_MOST_LINES];
            if (!read_numbers(reader, angle_names[angle], values, grid->counts[0], err))
                return false;
            for (int i = 0; i < grid->counts[0]; i++)
                grid->nodes[first + i].angles[angle] = values[i];
        }
    }
    return true;
}

static bool read_ending(struct line_reader *reader, struct calibration *calibration,
                        struct error *err)
{
    if (!read_numbers(reader, "drift", calibration->drift.terms, 9, err))
        return false;
    if (!calibration_drift_is_sound(calibration))
        return FAIL(err, "line %d: the drift folds or flattens the field", reader->line);
    const char *rest;
    if (!read_key(reader, "end", &rest, err))
        return false;
    return (*rest == '\0' && !next_line(reader))
           || FAIL(err, "line %d: text follows the end", reader->line);
}

bool calibration_load(struct calibration **calibration, const char *path, struct error *err)
{
    struct bytes content = { 0 };
    bool ok = calibration_new(calibration, err) && input_read_all(path, LARGEST_FILE, &content, err)
              && text_normalise(&content, err);
    struct line_reader reader = { (char *)content.data, 0 };
    ok = ok && read_heading(&reader, &(*calibration)->model, err)
         && read_lines(&reader, &(*calibration)->grid, err)
         && read_nodes(&reader, &(*calibration)->grid, err)
         && read_ending(&reader, *calibration, err) && calibration_prepare(*calibration, err);
    bytes_free(&content);
    if (!ok)
        error_name_file(err, input_name(path));
    return ok;
}
