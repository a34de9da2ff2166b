#include "morph/overlap.h"

#include <math.h>
#include <string.h>

#include "base/number.h"

/* Where a slab reaches the part's own end, the void beyond it is true. */
#define WITHOUT_END 1e15

static void find_sound_range(const struct stack_reader *reader, double sound[2])
{
    const struct stack_header *header = stack_header(reader);
    const struct layer *first = stack_first_layer(reader);
    double slack = GRID_TOLERANCE * first->dz;
    double bottom = first->z - first->dz / 2;
    double top = bottom + header->most_pages * first->dz;
    bool has_bottom = header->slab == 1 || bottom - first->dz / 2 <= header->bounds.low[2] + slack;
    bool has_top =
        header->slab == header->slab_count || top + first->dz / 2 >= header->bounds.high[2] - slack;
    sound[0] = has_bottom ? -WITHOUT_END : bottom;
    sound[1] = has_top ? WITHOUT_END : top;
    if (header->sound[0] < header->sound[1])
        memcpy(sound, header->sound, sizeof header->sound);
}

bool overlap_spend(const struct stack_reader *reader, int layers, struct stack_header *result,
                   struct error *err)
{
    const struct stack_header *header = stack_header(reader);
    if (header->slab_count <= 1 || layers <= 0)
        return true;
    double dz = stack_first_layer(reader)->dz;
    double sound[2];
    find_sound_range(reader, sound);
    result->spent = number_tidy(header->spent + layers * dz);
    result->sound[0] = number_tidy(sound[0] + layers * dz);
    result->sound[1] = number_tidy(sound[1] - layers * dz);
    if (result->sound[0] < header->own[0] + dz / 2 && result->sound[1] > header->own[1] - dz / 2)
        return true;
    return FAIL_IN(err, stack_name(reader),
                   "slab %d of %d has too little overlap for this; slice it with --overlap %g",
                   header->slab, header->slab_count, result->spent);
}

bool overlap_share(const struct stack_reader *base, const struct stack_reader *other,
                   struct stack_header *result, struct error *err)
{
    const struct stack_header *ours = stack_header(base);
    const struct stack_header *theirs = stack_header(other);
    if (ours->slab_count > 1)
        find_sound_range(base, result->sound);
    if (theirs->slab_count <= 1)
        return true;
    double slack = stack_first_layer(base)->dz / 2;
    double their_sound[2];
    find_sound_range(other, their_sound);
    if (theirs->slab != ours->slab || theirs->slab_count != ours->slab_count
        || their_sound[0] > ours->own[0] + slack || their_sound[1] < ours->own[1] - slack)
        return FAIL_IN(err, stack_name(other),
                       "is slab %d of %d, and does not cover %s; join the slabs with stackcat",
                       theirs->slab, theirs->slab_count, stack_name(base));
    result->spent = fmax(ours->spent, theirs->spent);
    result->sound[0] = fmax(result->sound[0], their_sound[0]);
    result->sound[1] = fmin(result->sound[1], their_sound[1]);
    return true;
}
