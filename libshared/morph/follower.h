/* A stack read in step with another: void below its first layer and above its last. */
#ifndef LITHOPIPE_MORPH_FOLLOWER_H
#define LITHOPIPE_MORPH_FOLLOWER_H

#include "stack/reader.h"

/* Set the reader and where its first page lies, leave the rest zero, and free the page. */
struct follower {
    struct stack_reader *reader;
    int next_layer; /* counted as the leader's are */
    bool has_ended;
    bool has_page; /* in the layer that was last asked for */
    struct page page;
};

/* Layers are asked for from the bottom up. The page comes on the given grid. */
bool follower_advance(struct follower *follower, int layer, const struct grid *grid,
                      struct error *err);

/* The rest is not needed, but a cut in it means that whatever made the stack has failed. */
bool follower_finish(struct follower *follower, struct error *err);

#endif
