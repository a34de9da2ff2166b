/* Elegoo's GOO, version 3.0: a header, then a record and run-length data for each layer. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "expose/frames.h"

#define MAGIC "\7\0\0\0DLP"
#define TRAILER "\0\0\0" MAGIC

enum {
    AT_LAYER_COUNT = 195310,
    AT_PIXELS = 195314,
    AT_MIRRORS = 195318,
    AT_PANEL_SIZE = 195320,
    AT_LAYER_HEIGHT = 195332,
    AT_OBEYS_RECORDS = 195445,
    AT_FIRST_RECORD = 195470,
    AT_HAS_ALL_GREYS = 195474,
    HEADER_SIZE = 195477,

    /* In a layer's record. */
    AT_Z = 6,
    AT_DELIMITER = 64,
    AT_DATA_SIZE = 66,
    RECORD_SIZE = 70
};

struct goo {
    const uint8_t *data;
    size_t next_record;
};

/* Turns runs, which go on across the ends of rows, into rows of steps. */
struct row_writer {
    struct runs *image;
    uint32_t *out; /* NULL between rows */
    int column;
    int value;
};

static uint32_t read_number(const uint8_t *at, int size)
{
    uint32_t value = 0;
    for (int i = 0; i < size; i++)
        value = value << 8 | at[i];
    return value;
}

/* As the short decimal that it was made from. */
static double read_float(const uint8_t *at)
{
    uint32_t bits = read_number(at, 4);
    float value;
    memcpy(&value, &bits, sizeof value);
    char text[32];
    snprintf(text, sizeof text, "%.7g", value);
    return strtod(text, NULL);
}

bool is_goo(const struct bytes *content)
{
    return content->size >= 4 + sizeof MAGIC && memcmp(content->data + 4, MAGIC, sizeof MAGIC) == 0;
}

static bool put_run(struct row_writer *writer, int value, uint32_t length, struct error *err)
{
    struct runs *image = writer->image;
    while (length > 0) {
        if (image->rows_done == image->height)
            return FAIL(err, "its runs cover more than the panel's %d x %d pixels", image->width,
                        image->height);
        if (!writer->out && !(writer->out = runs_begin_row(image, (size_t)image->width + 1)))
            return FAIL_MEMORY(err);
        if (value != writer->value)
            *writer->out++ = step_at(writer->column, value);
        writer->value = value;
        uint32_t taken = MIN(length, (uint32_t)(image->width - writer->column));
        length -= taken;
        writer->column += (int)taken;
        if (writer->column == image->width) {
            if (value != 0)
                *writer->out++ = step_at(image->width, 0);
            runs_end_row(image, writer->out);
            *writer = (struct row_writer){ .image = image };
        }
    }
    return true;
}

/* Reads the run that starts with TTSSLLLL. *value comes in as that of the run before. */
static bool read_run(const uint8_t **at, const uint8_t *end, int *value, uint32_t *length,
                     struct error *err)
{
    int head = *(*at)++;
    int type = head >> 6;
    int low_bits = head & 15;
    int length_size = type == 2 ? head >> 4 & 1 : head >> 4 & 3;
    if (end - *at < length_size + (type == 1))
        return FAIL(err, "its last run is cut short");
    if (type == 2) {
        *value += head & 0x20 ? -low_bits : low_bits;
        *length = length_size ? **at : 1;
    } else {
        *value = type == 1 ? *(*at)++ : type == 3 ? SOLID : 0;
        *length = read_number(*at, length_size) << 4 | low_bits;
    }
    *at += length_size;
    return (*value >= 0 && *value <= SOLID) || FAIL(err, "a run takes the grey to %d", *value);
}

static bool decode_runs(const struct frames *frames, const struct bytes *coded, struct runs *image,
                        struct error *err)
{
    const struct goo *goo = frames->state;
    const uint8_t *at = coded->data + 1;
    const uint8_t *end = coded->data + coded->size - 1;
    unsigned sum = 0;
    for (const uint8_t *byte = at; byte < end; byte++)
        sum += *byte;
    if (coded->data[0] != 0x55 || (~sum & 0xff) != *end)
        return FAIL(err, "its data is damaged: the checksum or the mark before it is wrong");

    struct row_writer writer = { .image = image };
    int value = 0;
    while (at < end) {
        uint32_t length;
        if (!read_run(&at, end, &value, &length, err))
            return false;
        int grey = goo->data[AT_HAS_ALL_GREYS] ? value : MIN(value, 15) * 17;
        if (!put_run(&writer, grey, length, err))
            return false;
    }
    return image->rows_done == image->height
           || FAIL(err, "its runs cover only %lld of the panel's %d x %d pixels",
                   (long long)image->rows_done * image->width + writer.column, image->width,
                   image->height);
}

static bool fetch_data(struct frames *frames, int index, struct bytes *coded, struct error *err)
{
    (void)index;
    struct goo *goo = frames->state;
    const uint8_t *record = goo->data + goo->next_record;
    size_t size = read_number(record + AT_DATA_SIZE, 4);
    bytes_append(coded, record + RECORD_SIZE, size);
    goo->next_record += RECORD_SIZE + size + 2;
    return bytes_check(coded, err);
}

/* Follows the chain of records to the trailer, so that fetch_data can trust it. */
static bool check_records(struct frames *frames, const struct bytes *content, size_t at,
                          struct error *err)
{
    bool obeys_records = content->data[AT_OBEYS_RECORDS];
    bool has_warned = false;
    for (int i = 0; i < frames->count; i++) {
        if (at + RECORD_SIZE > content->size)
            return FAIL(err, "it is cut short in layer %d of %d", i + 1, frames->count);
        const uint8_t *record = content->data + at;
        size_t size = read_number(record + AT_DATA_SIZE, 4);
        at += RECORD_SIZE + size + 2;
        if (memcmp(record + AT_DELIMITER, "\r\n", 2) == 0 && at > content->size)
            return FAIL(err, "it is cut short in layer %d of %d", i + 1, frames->count);
        if (size < 2 || memcmp(record + AT_DELIMITER, "\r\n", 2) != 0
            || memcmp(content->data + at - 2, "\r\n", 2) != 0)
            return FAIL(err, "the record of layer %d is damaged", i + 1);

        double z = read_float(record + AT_Z);
        if (obeys_records) {
            if (!(z > (i > 0 ? frames->tops[i - 1] : 0)))
                return FAIL(err, "layer %d, at z = %g, is not above the one before", i + 1, z);
            frames->tops[i] = z;
        } else if (!has_warned && !(fabs(z - frames->tops[i]) < 0.1 * frames->layer)) {
            has_warned = true;
            report_warning(frames->reporter,
                           "%s: layer %d says z = %g, but the header's layer height puts it at %g",
                           frames->name, i + 1, z, frames->tops[i]);
        }
    }
    return (content->size - at == sizeof TRAILER
            && memcmp(content->data + at, TRAILER, sizeof TRAILER) == 0)
           || FAIL(err, "it does not end with GOO's trailer after its %d layers", frames->count);
}

bool frames_open_goo(struct frames *frames, const struct bytes *content, struct error *err)
{
    const uint8_t *data = content->data;
    if (memcmp(data, "V3.0", 4) != 0)
        return FAIL(err, "is GOO %.4s, and only V3.0 can be read", (const char *)data);
    if (content->size < HEADER_SIZE)
        return FAIL(err, "it is cut short in its header");
    struct goo *goo = malloc(sizeof *goo);
    if (!goo)
        return FAIL_MEMORY(err);
    *goo = (struct goo){ data, read_number(data + AT_FIRST_RECORD, 4) };
    frames->state = goo;
    frames->free_state = free;
    frames->fetch = fetch_data;
    frames->decode = decode_runs;

    double layer = read_float(data + AT_LAYER_HEIGHT);
    if (!frames_check_size(frames, read_number(data + AT_PIXELS, 2),
                           read_number(data + AT_PIXELS + 2, 2), err)
        || !frames_set_layers(frames, read_number(data + AT_LAYER_COUNT, 4), layer, layer, err)
        || !check_records(frames, content, goo->next_record, err))
        return false;
    const struct panel *panel = &frames->machine->mask.panel;
    for (int side = 0; side < 2; side++) {
        frames_compare(frames, side ? "panel height" : "panel width",
                       read_float(data + AT_PANEL_SIZE + 4 * side),
                       panel->size[frames_axis(frames, side)]);
        frames_compare(frames, side ? "mirror_y" : "mirror_x", data[AT_MIRRORS + side],
                       panel->mirrors[side]);
    }
    return true;
}
