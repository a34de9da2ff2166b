#include "morph/follower.h"

#include "morph/masks.h"
#include "stack/layering.h"

bool follower_advance(struct follower *follower, int layer, const struct grid *grid,
                      struct error *err)
{
    follower->has_page = false;
    for (; !follower->has_ended && follower->next_layer <= layer; follower->next_layer++) {
        if (!stack_read(follower->reader, &follower->page, &follower->has_ended, err))
            return false;
        follower->has_page = !follower->has_ended && follower->next_layer == layer;
        if (!follower->has_ended && !stack_check_spacing(follower->reader, &follower->page, err))
            return false;
    }
    return !follower->has_page || page_regrid(&follower->page, grid, err);
}

bool follower_finish(struct follower *follower, struct error *err)
{
    while (!follower->has_ended) {
        if (!stack_skip(follower->reader, &follower->page, &follower->has_ended, err))
            return false;
    }
    return true;
}
