/* Keeps each nozzle hot only when it is about to print, so that the idle ones do not ooze. */
#ifndef LITHOPIPE_NOZZLE_HEATERS_H
#define LITHOPIPE_NOZZLE_HEATERS_H

#include "nozzle/queue.h"

struct heaters {
    const struct machine *machine;
    const struct queue *queue;
    double targets[MOST_TOOLS];
    size_t next_uses[MOST_TOOLS];
};

void heaters_start(struct heaters *heaters, const struct machine *machine,
                   const struct queue *queue);

/* Appends the commands that come before a layer. Call it for each in turn, and once after them. */
void heaters_update(struct heaters *heaters, size_t index, struct bytes *out);

#endif
