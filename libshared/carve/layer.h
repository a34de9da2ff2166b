/* One tool's work in one layer, and lists of those. Heights count from the plate. */
#ifndef LITHOPIPE_CARVE_LAYER_H
#define LITHOPIPE_CARVE_LAYER_H

#include "base/reporter.h"
#include "machine/tool.h"
#include "morph/algebra.h"

struct carved_layer {
    const struct tool *tool;
    bool removes;
    int pass;
    int index; /* within its pass */
    double bottom;
    struct runs mask;
    int pages_written;
    struct carved_layer *next;
};

static inline double layer_top(const struct carved_layer *layer)
{
    return layer->bottom + layer->tool->height;
}

/* Puts a copy with the given mask at the end of a list. NULL if memory ran out. */
struct carved_layer *layers_append(struct carved_layer **list, const struct carved_layer *layer,
                                   const struct runs *mask, struct algebra *algebra);

/* Takes the layer that a link points to off its list. */
void layers_remove(struct carved_layer **link);

/* Removes the layers that end below a height; INFINITY empties the list. */
void layers_forget_below(struct carved_layer **list, double height);

/* How much was found over many layers, and where its largest piece is. Zero-initialise it. */
struct tally {
    double volume;
    double largest_area;
    double place[3];
};

void tally_add(struct tally *tally, const struct runs *mask, double z, double dz,
               struct algebra *algebra);

void tally_merge(struct tally *tally, const struct tally *other);

/* Says "STACK: VOLUME VERDICT, the largest piece at X, Y, Z" and the remedy, if there is any
 * volume. */
void tally_warn(const struct tally *tally, const char *stack_name, enum unit unit,
                const char *verdict, const char *remedy, const struct reporter *reporter);

#endif
