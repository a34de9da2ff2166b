#include "expose/frames.h"

#include <ini.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/number.h"
#include "base/text.h"

#define THINNEST_LAYER 1e-6
#define THICKEST_LAYER 1e3

bool frames_set_layers(struct frames *frames, double count, double first_layer, double layer,
                       struct error *err)
{
    if (!(count >= 1 && count <= STACK_MOST_PAGES))
        return FAIL(err, "it has %.10g layers, not 1 to %d", count, STACK_MOST_PAGES);
    if (!(layer >= THINNEST_LAYER && layer <= THICKEST_LAYER && first_layer >= THINNEST_LAYER
          && first_layer <= THICKEST_LAYER))
        return FAIL(err, "its layer height is missing or not valid");
    frames->count = (int)count;
    frames->layer = layer;
    frames->tops = array_new(frames->count, sizeof *frames->tops);
    if (!frames->tops)
        return FAIL_MEMORY(err);
    for (int i = 0; i < frames->count; i++)
        frames->tops[i] = first_layer + i * layer;
    return true;
}

int frames_axis(const struct frames *frames, int side)
{
    return frames->machine->mask.panel.is_portrait ? 1 - side : side;
}

bool frames_check_size(const struct frames *frames, double width, double height, struct error *err)
{
    const struct machine *machine = frames->machine;
    bool is_axial = machine->process == PROCESS_AXIAL;
    const int *pixels = is_axial ? machine->axial.pixels : machine->mask.panel.pixels;
    int columns = pixels[is_axial ? 0 : frames_axis(frames, 0)];
    int rows = pixels[is_axial ? 1 : frames_axis(frames, 1)];
    return (width == columns && height == rows)
           || FAIL(err,
                   "the image is %.10g x %.10g pixels, but the %s takes %d x %d; name the "
                   "job's own printer with --machine",
                   width, height, is_axial ? "projector" : "panel", columns, rows);
}

void frames_compare(const struct frames *frames, const char *what, double in_job, double in_profile)
{
    if (fabs(in_job - in_profile) > 1e-4 * in_profile)
        report_warning(frames->reporter,
                       "%s: its %s is %g, but the profile's is %g; the profile is followed",
                       frames->name, what, in_job, in_profile);
}

static int take_setting(void *context, const char *section, const char *key, const char *value)
{
    (void)section;
    for (struct setting *setting = context; setting->key; setting++) {
        if (value && strcmp(setting->key, key) == 0)
            snprintf(setting->value, sizeof setting->value, "%s", value);
    }
    return 1;
}

bool settings_read(struct bytes *text, struct setting *settings, struct error *err)
{
    /* A slicer's profile has lines too long for inih. They are not ours, so its complaint is moot.
     */
    return text_normalise(text, err)
           && (ini_parse_string(bytes_text(text), take_setting, settings) >= 0 || FAIL_MEMORY(err));
}

double setting_number(const struct setting *setting)
{
    double value;
    return number_parse(setting->value, &value) ? value : NAN;
}

void frames_free(struct frames *frames)
{
    if (frames->state)
        frames->free_state(frames->state);
    free(frames->tops);
    free(frames->bottoms);
    free(frames->paths);
}
