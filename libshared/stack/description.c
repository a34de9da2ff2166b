#include "stack/description.h"

#include <stdio.h>
#include <string.h>

#include "base/array.h"
#include "base/number.h"

#define HISTORY_PREFIX "command"

enum key {
    KEY_VERSION,
    KEY_KIND,
    KEY_UNIT,
    KEY_X0,
    KEY_Y0,
    KEY_DX,
    KEY_DY,
    KEY_Z,
    KEY_DZ,
    KEY_BOUNDS,
    KEY_MAXPAGES,
    KEY_SLAB,
    KEY_OWN,
    KEY_SOURCE,
    KEY_SPENT,
    KEY_PATH_TOOLS,
    KEY_COUNT
};

/* After our own come ImageJ's, which say nothing new and would go stale if passed on. */
static const char *const key_names[] = {
    "lithopipe", "kind",       "unit",      "x0",        "y0",         "dx",
    "dy",        "z",          "dz",        "bounds",    "maxpages",   "slab",
    "own",       "slabsource", "slabspent", "pathtools", "ImageJ",     "spacing",
    "images",    "slices",     "channels",  "frames",    "hyperstack",
};

struct values {
    char text[KEY_COUNT][PATHS_MOST_TOOLS * TOOL_NAME_SIZE + 1];
};

static void write_numbers(struct bytes *out, const char *key, const double *values, int count)
{
    bytes_append_text(out, key);
    for (int i = 0; i < count; i++) {
        bytes_append_text(out, i == 0 ? "=" : " ");
        bytes_append_text(out, number_format(values[i]).text);
    }
    bytes_append_text(out, "\n");
}

static void write_header(const struct stack_header *header, struct bytes *out)
{
    double corners[6];
    memcpy(corners, header->bounds.low, sizeof header->bounds.low);
    memcpy(corners + 3, header->bounds.high, sizeof header->bounds.high);
    write_numbers(out, "bounds", corners, 6);
    bytes_printf(out, "maxpages=%d\n", header->most_pages);
    if (header->slab > 0) {
        bytes_printf(out, "slab=%d/%d\n", header->slab, header->slab_count);
        write_numbers(out, "own", header->own, 2);
        if (header->source[0])
            bytes_printf(out, "slabsource=%s\n", header->source);
        if (header->sound[0] < header->sound[1])
            write_numbers(out, "slabspent",
                          (const double[]){ header->spent, header->sound[0], header->sound[1] }, 3);
    }
    int number = 0;
    for (size_t i = 0; i < header->history.size; i++) {
        if (i == 0 || header->history.data[i - 1] == '\n')
            bytes_printf(out, HISTORY_PREFIX "%d=", ++number);
        bytes_append(out, header->history.data + i, 1);
    }
}

void description_write(const struct page *page, const struct stack_header *header,
                       struct bytes *out)
{
    const struct layer *layer = &page->layer;
    bytes_printf(out, "ImageJ=1.11a\nunit=%s\n", unit_name(layer->unit));
    write_numbers(out, "spacing", &layer->dz, 1);
    bytes_printf(out, "lithopipe=%d\nkind=%s\n", STACK_FORMAT_VERSION,
                 page_kind_names[layer->kind]);
    write_numbers(out, "x0", &layer->grid.x0, 1);
    write_numbers(out, "y0", &layer->grid.y0, 1);
    write_numbers(out, "dx", &layer->grid.dx, 1);
    write_numbers(out, "dy", &layer->grid.dy, 1);
    write_numbers(out, "z", &layer->z, 1);
    write_numbers(out, "dz", &layer->dz, 1);
    for (int i = 0; i < page->paths.tool_count; i++)
        bytes_printf(out, "%s%s%s", i == 0 ? "pathtools=" : "", page->paths.tool_names[i],
                     i + 1 < page->paths.tool_count ? " " : "\n");
    bytes_append(out, page->keys.data, page->keys.size);
    if (header)
        write_header(header, out);
}

bool description_is_ours(const char *text)
{
    static const char key[] = "lithopipe=";
    const char *found = strstr(text, key);
    return found && (found == text || found[-1] == '\n' || found[-1] == '\r');
}

static int find_key(const char *name, size_t size)
{
    for (size_t key = 0; key < COUNT_OF(key_names); key++) {
        if (strncmp(name, key_names[key], size) == 0 && key_names[key][size] == '\0')
            return (int)key;
    }
    return -1;
}

static bool is_history_key(const char *name, size_t size)
{
    size_t prefix = strlen(HISTORY_PREFIX);
    return size > prefix && strncmp(name, HISTORY_PREFIX, prefix) == 0
           && strspn(name + prefix, "0123456789") == size - prefix;
}

static void append_line(struct bytes *out, const char *text, size_t size)
{
    bytes_append(out, text, size);
    bytes_append_text(out, "\n");
}

static void sort_lines(const char *text, struct values *values, struct bytes *keys,
                       struct bytes *history)
{
    for (const char *line = text; *line; line += strspn(line, "\r\n")) {
        size_t size = strcspn(line, "\r\n");
        const char *equals = memchr(line, '=', size);
        if (equals) {
            size_t name_size = (size_t)(equals - line);
            size_t value_size = size - name_size - 1;
            int key = find_key(line, name_size);
            if (key >= 0 && key < KEY_COUNT) {
                value_size = MIN(value_size, sizeof values->text[key] - 1);
                memcpy(values->text[key], equals + 1, value_size);
                values->text[key][value_size] = '\0';
            } else if (history && is_history_key(line, name_size)) {
                append_line(history, equals + 1, value_size);
            } else if (key < 0) {
                append_line(keys, line, size);
            }
        }
        line += size;
    }
}

static bool refuse_value(const struct values *values, enum key key, struct error *err)
{
    if (!values->text[key][0])
        return FAIL(err, "the key %s is missing", key_names[key]);
    return FAIL(err, "%s=%s is not valid", key_names[key], values->text[key]);
}

/* The limits keep every later product and quotient finite. */
static bool read_numbers(const struct values *values, enum key key, double *numbers, int count,
                         double least, struct error *err)
{
    bool ok = number_parse_list(values->text[key], numbers, count);
    for (int i = 0; ok && i < count; i++)
        ok = numbers[i] >= least && numbers[i] <= 1e18;
    return ok || refuse_value(values, key, err);
}

static bool read_version(const struct values *values, struct error *err)
{
    double version;
    if (!values->text[KEY_VERSION][0])
        return FAIL(err, "is a TIFF, but not a lithopipe stack; import it with stackcat");
    if (!read_numbers(values, KEY_VERSION, &version, 1, 1, err))
        return false;
    return version <= STACK_FORMAT_VERSION
           || FAIL(err, "has format version %s, and this lithopipe reads up to %d; upgrade it",
                   values->text[KEY_VERSION], STACK_FORMAT_VERSION);
}

static bool read_layer(const struct values *values, struct layer *layer, struct error *err)
{
    int kind = 0;
    while (page_kind_names[kind] && strcmp(page_kind_names[kind], values->text[KEY_KIND]) != 0)
        kind++;
    if (!page_kind_names[kind])
        return refuse_value(values, KEY_KIND, err);
    layer->kind = (enum page_kind)kind;
    if (!unit_parse(values->text[KEY_UNIT], &layer->unit))
        return refuse_value(values, KEY_UNIT, err);
    return read_numbers(values, KEY_X0, &layer->grid.x0, 1, -1e18, err)
           && read_numbers(values, KEY_Y0, &layer->grid.y0, 1, -1e18, err)
           && read_numbers(values, KEY_DX, &layer->grid.dx, 1, 1e-18, err)
           && read_numbers(values, KEY_DY, &layer->grid.dy, 1, 1e-18, err)
           && read_numbers(values, KEY_Z, &layer->z, 1, -1e18, err)
           && read_numbers(values, KEY_DZ, &layer->dz, 1, 1e-18, err);
}

static bool read_path_tools(const struct values *values, struct paths *paths, struct error *err)
{
    paths_clear(paths);
    for (const char *name = values->text[KEY_PATH_TOOLS]; *name; name += strspn(name, " ")) {
        size_t size = strcspn(name, " ");
        if (size >= TOOL_NAME_SIZE || paths->tool_count == PATHS_MOST_TOOLS)
            return refuse_value(values, KEY_PATH_TOOLS, err);
        char *kept = paths->tool_names[paths->tool_count++];
        snprintf(kept, TOOL_NAME_SIZE, "%.*s", (int)size, name);
        if (!tool_name_check(kept, err))
            return false;
        name += size;
    }
    return true;
}

static bool read_bounds(const struct values *values, struct box *bounds, struct error *err)
{
    double corners[6];
    if (!read_numbers(values, KEY_BOUNDS, corners, 6, -1e18, err))
        return false;
    for (int axis = 0; axis < 3; axis++) {
        if (corners[axis] > corners[3 + axis])
            return refuse_value(values, KEY_BOUNDS, err);
        bounds->low[axis] = corners[axis];
        bounds->high[axis] = corners[3 + axis];
    }
    return true;
}

static bool read_slab(const struct values *values, struct stack_header *header, struct error *err)
{
    double slab = 0;
    double count = 0;
    const char *slash = number_scan(values->text[KEY_SLAB], &slab);
    if (!slash || *slash != '/' || !number_parse(slash + 1, &count) || slab < 1 || slab > count
        || count > STACK_MOST_PAGES)
        return refuse_value(values, KEY_SLAB, err);
    header->slab = (int)slab;
    header->slab_count = (int)count;
    snprintf(header->source, sizeof header->source, "%.15s", values->text[KEY_SOURCE]);
    double spent[3] = { 0 };
    if (values->text[KEY_SPENT][0] && !read_numbers(values, KEY_SPENT, spent, 3, -1e18, err))
        return false;
    header->spent = spent[0];
    memcpy(header->sound, spent + 1, sizeof header->sound);
    return read_numbers(values, KEY_OWN, header->own, 2, -1e18, err);
}

static bool read_header(const struct values *values, struct stack_header *header, struct error *err)
{
    header->bounds = box_empty();
    if (values->text[KEY_BOUNDS][0] && !read_bounds(values, &header->bounds, err))
        return false;
    double most_pages = 0;
    if (values->text[KEY_MAXPAGES][0]
        && !read_numbers(values, KEY_MAXPAGES, &most_pages, 1, 1, err))
        return false;
    header->most_pages = (int)MIN(most_pages, STACK_MOST_PAGES);
    return bytes_check(&header->history, err)
           && (!values->text[KEY_SLAB][0] || read_slab(values, header, err));
}

bool description_parse(const char *text, struct page *page, struct stack_header *header,
                       struct error *err)
{
    struct values values;
    for (int key = 0; key < KEY_COUNT; key++)
        values.text[key][0] = '\0';
    bytes_clear(&page->keys);
    sort_lines(text, &values, &page->keys, header ? &header->history : NULL);
    return read_version(&values, err) && read_layer(&values, &page->layer, err)
           && read_path_tools(&values, &page->paths, err) && bytes_check(&page->keys, err)
           && (!header || read_header(&values, header, err));
}
