/* A resin print as every job format needs it: the settings, and the totals so far. */
#ifndef LITHOPIPE_MASK_PRINT_H
#define LITHOPIPE_MASK_PRINT_H

#include <time.h>

#include "machine/machine.h"
#include "view/preview.h"

/* Lengths are in mm. */
struct print {
    const struct machine *machine;
    int image_size[2]; /* of a layer's image, which is on its side for a portrait panel */
    double image_pitch[2];
    double layer_height;
    bool lifts; /* the plate rises after each layer; else the vat tilts */
    struct tm created;

    int most_layers;
    int layer_count;
    double volume;
    struct preview *preview;
};

/* The settings for a layer, counted from 0, with exposure falling over the transition layers. */
struct layer_recipe print_recipe(const struct print *print, int layer);

double print_seconds(const struct print *print);

/* Lines of "key = value". Text cannot break out of its line. */
void ini_number(struct bytes *out, const char *key, double value);
void ini_text(struct bytes *out, const char *key, const char *text);

#endif
