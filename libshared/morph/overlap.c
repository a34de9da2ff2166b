#include "morph/overlap.h"

#include <math.h>

bool overlap_require(const struct stack_reader *reader, int layers, struct error *err)
{
    const struct stack_header *header = stack_header(reader);
    const struct layer *first = stack_first_layer(reader);
    if (header->slab_count <= 1)
        return true;
    double needed = layers * first->dz;
    double lowest = fmax(header->own[0] - needed, header->bounds.low[2]);
    double highest = fmin(header->own[1] + needed, header->bounds.high[2]);

    /* The centres of the first layers that the slab does not have. */
    double below = first->z - first->dz;
    double above = first->z + header->most_pages * first->dz;
    double slack = GRID_TOLERANCE * first->dz;
    bool lacks_below = header->slab > 1 && below > lowest + slack;
    bool lacks_above = header->slab < header->slab_count && above < highest - slack;
    if (!lacks_below && !lacks_above)
        return true;
    return FAIL_IN(err, stack_name(reader),
                   "slab %d of %d has too little overlap for this; slice it with --overlap %g",
                   header->slab, header->slab_count, needed);
}
