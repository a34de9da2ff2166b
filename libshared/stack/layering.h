/* Stacks whose layers are evenly spaced, as work across layers needs them. */
#ifndef LITHOPIPE_STACK_LAYERING_H
#define LITHOPIPE_STACK_LAYERING_H

#include "base/reporter.h"
#include "stack/reader.h"

/* The layer that is `steps` above the given one, or below it. */
struct layer layer_stepped(const struct layer *layer, int steps);

/* The same place, with its lengths converted. */
struct layer layer_in_unit(const struct layer *layer, enum unit unit);

/* The longest side of a voxel. */
double layer_coarsest_pitch(const struct layer *layer);

/* Refuses the output of hatch --fill mask, whose pixels are only a share of the solid. */
bool stack_refuse_hybrid(const struct stack_reader *reader, struct error *err);

/* For a tool that has used only the pixels. hatch can make other paths again, but not textures. */
void stack_warn_of_lost_textures(const struct stack_reader *reader,
                                 const struct reporter *reporter);

/* Refuses one of several slabs. */
bool stack_require_whole(const struct stack_reader *reader, struct error *err);

/* Refuses fields, sinograms and, unless carved stacks are allowed, those and hybrid ones. */
bool stack_require_solid(const struct stack_reader *reader, bool allows_carved, struct error *err);

/* Refuses a page that is not as thick as the first, or not where its number puts it. */
bool stack_check_spacing(const struct stack_reader *reader, const struct page *page,
                         struct error *err);

/* Where one stack's first page lies on another's lattice. */
struct stack_offset {
    int column;
    int row;
    int layer;
};

/* Refuses a stack whose unit, pixels or layers do not line up with the base's. */
bool stack_align(const struct stack_reader *base, const struct stack_reader *other,
                 struct stack_offset *offset, struct error *err);

/* The same for a base that is known only by its first layer. */
bool layer_align(const struct layer *base, const char *base_name, const struct stack_reader *other,
                 struct stack_offset *offset, struct error *err);

#endif
