#include "import/metadata.h"

#include <expat.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/array.h"
#include "base/number.h"

#define MICRONS_PER_INCH 25400.0
#define MOST_COLOURS 4

/* 0 for a word that is no length, such as "pixel". */
static double microns_of(const char *unit)
{
    static const struct {
        const char *name;
        double microns;
    } units[] = {
        { "nm", 1e-3 },
        { "nanometer", 1e-3 },
        { "um", 1 },
        { "micron", 1 },
        { "microns", 1 },
        { "micrometer", 1 },
        { "\u00b5m", 1 },
        { "\u03bcm", 1 },
        { "\xb5m", 1 },
        { "\\u00B5m", 1 },
        { "mm", 1e3 },
        { "millimeter", 1e3 },
        { "cm", 1e4 },
        { "m", 1e6 },
        { "meter", 1e6 },
        { "in", MICRONS_PER_INCH },
        { "inch", MICRONS_PER_INCH },
    };
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if (strcasecmp(unit, units[i].name) == 0)
            return units[i].microns;
    }
    return 0;
}

static void set_spacing(struct metadata *metadata, int axis, double size, double microns)
{
    if (isfinite(size) && size > 0 && microns > 0) {
        metadata->spacing[axis] = size * microns;
        metadata->is_in_microns |= microns <= 1;
    }
}

/* A resolution is a rounded fraction, so 1.5 comes as 1 / 0.666666. */
static double size_of_pixel(double resolution)
{
    char text[32];
    double size = 0;
    snprintf(text, sizeof text, "%.5e", resolution > 0 ? 1 / resolution : 0);
    return number_parse(text, &size) ? size : 0;
}

static void take_resolution(struct metadata *metadata, const struct resolution *resolution)
{
    /* What programs write when nobody has measured anything. */
    static const double defaults[] = { 1, 2.54, 72, 96, 100, 120, 144, 150, 300 };
    double dpi = resolution->microns > 100
                     ? resolution->pixels[0] * MICRONS_PER_INCH / resolution->microns
                     : 0;
    for (size_t i = 0; i < COUNT_OF(defaults); i++) {
        if (fabs(dpi - defaults[i]) < 0.02) {
            metadata->placeholder_dpi = defaults[i];
            return;
        }
    }
    for (int axis = 0; axis < 2; axis++)
        set_spacing(metadata, axis, size_of_pixel(resolution->pixels[axis]), resolution->microns);
}

/* The axes go from the one that changes fastest. */
static void set_order(struct metadata *metadata, const int order[IMAGE_AXES])
{
    metadata->image_count = 1;
    for (int i = 0; i < IMAGE_AXES; i++) {
        metadata->strides[order[i]] = metadata->image_count;
        metadata->image_count *= metadata->counts[order[i]];
    }
}

static const int usual_order[IMAGE_AXES] = { AXIS_CHANNEL, AXIS_SLICE, AXIS_FRAME };

struct imagej_value {
    char text[32];
};

static struct imagej_value imagej_text(const char *description, const char *key)
{
    struct imagej_value value = { "" };
    char start[32];
    snprintf(start, sizeof start, "\n%s=", key);
    const char *found = strstr(description, start);
    if (found) {
        found += strlen(start);
        snprintf(value.text, sizeof value.text, "%.*s", (int)strcspn(found, "\r\n"), found);
    }
    return value;
}

static double number_or(const char *text, double otherwise)
{
    double value = 0;
    return number_parse(text, &value) ? value : otherwise;
}

static double count_of(const char *text)
{
    return fmax(floor(number_or(text, 1)), 1);
}

static double imagej_microns(const char *description, const char *key, double if_absent)
{
    struct imagej_value unit = imagej_text(description, key);
    return *unit.text ? microns_of(unit.text) : if_absent;
}

static void read_imagej(struct metadata *metadata, const char *description,
                        struct resolution resolution)
{
    /* With a unit of its own, known or not, the tags count pixels in that and not in theirs. */
    double microns = imagej_microns(description, "unit", 0);
    resolution.microns = imagej_microns(description, "unit", resolution.microns);
    double y_microns = imagej_microns(description, "yunit", resolution.microns);
    resolution.pixels[1] *= y_microns > 0 ? resolution.microns / y_microns : 0;
    take_resolution(metadata, &resolution);
    set_spacing(metadata, 2, fabs(number_or(imagej_text(description, "spacing").text, 0)),
                imagej_microns(description, "zunit", microns));
    metadata->shows_by_table = true;
    if (!*imagej_text(description, "images").text)
        return;
    double *counts = metadata->counts;
    counts[AXIS_CHANNEL] = count_of(imagej_text(description, "channels").text);
    counts[AXIS_FRAME] = count_of(imagej_text(description, "frames").text);
    counts[AXIS_SLICE] = ceil(count_of(imagej_text(description, "images").text)
                              / counts[AXIS_CHANNEL] / counts[AXIS_FRAME]);

    /* Told nothing of an array's axes, tifffile calls its slices channels. */
    if (counts[AXIS_CHANNEL] > MOST_COLOURS && counts[AXIS_SLICE] * counts[AXIS_FRAME] == 1) {
        counts[AXIS_SLICE] = counts[AXIS_CHANNEL];
        counts[AXIS_CHANNEL] = 1;
    }
    set_order(metadata, usual_order);
}

struct ome_reading {
    struct metadata *metadata;
    int samples;
    int series;
    int plane_lists;
    double first_shift; /* of the first list's page from where the strides put it */
};

static const char *attribute(const char **attributes, const char *name, const char *otherwise)
{
    for (; *attributes; attributes += 2) {
        if (strcmp(attributes[0], name) == 0)
            return attributes[1];
    }
    return otherwise;
}

static void read_ome_pixels(struct ome_reading *reading, const char **attributes)
{
    struct metadata *metadata = reading->metadata;
    static const char *const sizes[3][2] = { { "PhysicalSizeX", "PhysicalSizeXUnit" },
                                             { "PhysicalSizeY", "PhysicalSizeYUnit" },
                                             { "PhysicalSizeZ", "PhysicalSizeZUnit" } };
    for (int axis = 0; axis < 3; axis++)
        set_spacing(metadata, axis, number_or(attribute(attributes, sizes[axis][0], ""), 0),
                    microns_of(attribute(attributes, sizes[axis][1], "um")));
    metadata->counts[AXIS_CHANNEL] =
        ceil(count_of(attribute(attributes, "SizeC", "")) / reading->samples);
    metadata->counts[AXIS_SLICE] = count_of(attribute(attributes, "SizeZ", ""));
    metadata->counts[AXIS_FRAME] = count_of(attribute(attributes, "SizeT", ""));
    const char *letters = attribute(attributes, "DimensionOrder", "");
    size_t places[IMAGE_AXES] = { strcspn(letters, "C"), strcspn(letters, "Z"),
                                  strcspn(letters, "T") };
    int order[IMAGE_AXES] = { 0 };
    for (int axis = 0; axis < IMAGE_AXES; axis++) {
        int earlier = 0;
        for (int other = 0; other < IMAGE_AXES; other++)
            earlier +=
                places[other] < places[axis] || (places[other] == places[axis] && other < axis);
        order[earlier] = axis;
    }
    set_order(metadata, order);
}

/* Only changes of the shift count, since some programs number their planes from 1. */
static void read_ome_planes(struct ome_reading *reading, const char **attributes)
{
    static const char *const names[IMAGE_AXES] = { "FirstC", "FirstZ", "FirstT" };
    double shift = number_or(attribute(attributes, "IFD", ""), 0);
    for (int axis = 0; axis < IMAGE_AXES; axis++)
        shift -=
            number_or(attribute(attributes, names[axis], ""), 0) * reading->metadata->strides[axis];
    if (reading->plane_lists++ == 0)
        reading->first_shift = shift;
    reading->metadata->is_shuffled |= shift != reading->first_shift;
}

static void read_ome_element(void *context, const char *name, const char **attributes)
{
    struct ome_reading *reading = context;
    const char *colon = strrchr(name, ':');
    const char *local_name = colon ? colon + 1 : name;
    if (strcmp(local_name, "Pixels") == 0 && reading->series++ == 0)
        read_ome_pixels(reading, attributes);
    else if (strcmp(local_name, "TiffData") == 0)
        read_ome_planes(reading, attributes);
}

static bool read_ome(struct metadata *metadata, const char *description, int samples,
                     struct error *err)
{
    struct ome_reading reading = { .metadata = metadata, .samples = samples };
    XML_Parser parser = XML_ParserCreate(NULL);
    if (!parser)
        return FAIL_MEMORY(err);
    XML_SetUserData(parser, &reading);
    XML_SetStartElementHandler(parser, read_ome_element);
    bool ok = XML_Parse(parser, description, (int)MIN(strlen(description), INT32_MAX), true)
                  == XML_STATUS_OK
              || FAIL(err, "its OME-XML is damaged: %s", XML_ErrorString(XML_GetErrorCode(parser)));
    XML_ParserFree(parser);
    metadata->shows_by_table = true;
    return ok
           && (reading.series <= 1
               || FAIL(err, "it holds %d series; save one of them alone", reading.series));
}

/* tifffile keeps an array's shape, but not what its axes mean. */
static bool read_shape(struct metadata *metadata, const char *at, int samples, struct error *err)
{
    double lengths[8];
    int count = 0;
    for (double length;
         count < (int)COUNT_OF(lengths) && (at = number_scan(at + strspn(at, ", "), &length));)
        lengths[count++] = length;
    double pages = 1;
    for (int axis = 0; axis < count - (samples > 1 ? 3 : 2); axis++) {
        /* A last axis of 1 is that of the samples. */
        if (samples == 1 && axis == count - 3 && lengths[count - 1] == 1)
            break;
        if (pages > 1 && lengths[axis] > 1)
            return FAIL(err,
                        "it is an array with more than three axes; save one volume of it alone");
        pages *= fmax(lengths[axis], 1);
    }

    /* Pages that were appended one at a time each have a shape of their own. */
    if (pages > 1) {
        metadata->counts[AXIS_CHANNEL] = metadata->counts[AXIS_FRAME] = 1;
        metadata->counts[AXIS_SLICE] = floor(pages);
        set_order(metadata, usual_order);
    }
    return true;
}

bool metadata_read(struct metadata *metadata, const char *description,
                   const struct resolution *resolution, int samples, struct error *err)
{
    *metadata = (struct metadata){ 0 };
    if (strncmp(description, "ImageJ=", strlen("ImageJ=")) == 0) {
        read_imagej(metadata, description, *resolution);
        return true;
    }
    take_resolution(metadata, resolution);
    if (strstr(description, "openmicroscopy.org/Schemas"))
        return read_ome(metadata, description, samples, err);
    static const char key[] = "\"shape\": [";
    static const char old_key[] = "shape=(";
    const char *shape = description[0] == '{' ? strstr(description, key) : NULL;
    if (shape)
        return read_shape(metadata, shape + strlen(key), samples, err);
    return strncmp(description, old_key, strlen(old_key)) != 0
           || read_shape(metadata, description + strlen(old_key), samples, err);
}
