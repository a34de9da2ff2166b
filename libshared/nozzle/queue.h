/*
 * A job's layers of beads, put aside and then ordered.
 *
 * They go by rising top, so nothing is ever higher than the nozzle's tip, whatever the head's
 * shape. Among those with one top, the nozzle in place goes first and the one needed next last.
 */
#ifndef LITHOPIPE_NOZZLE_QUEUE_H
#define LITHOPIPE_NOZZLE_QUEUE_H

#include "base/reporter.h"
#include "nozzle/beads.h"
#include "nozzle/overlaps.h"
#include "stack/reader.h"

struct queued_layer {
    struct bead_layer layer;
    uint64_t offset;
    size_t number_count;
    double least_seconds; /* at full speed */
    double start;         /* the sum of those of the layers before it */
    size_t next_use;      /* the next layer of the same nozzle, or the queue's count */
};

/* Zero-initialise it, and free it whatever the result. */
struct queue {
    struct overlaps *overlaps; /* if set, it is given each page that has beads */

    struct queued_layer *items;
    size_t count;
    size_t capacity;
    size_t first_uses[MOST_TOOLS]; /* the count for a nozzle that is not used */

    bool is_open;
    int descriptor;
    uint64_t size;
    double *numbers;
    size_t number_capacity;
};

/* Reads the stack to its end. Refuses one with no paths. */
bool queue_fill(struct queue *queue, struct stack_reader *reader, const struct bed *bed,
                const struct reporter *reporter, struct error *err);

bool queue_read_paths(struct queue *queue, size_t index, struct paths *paths, struct error *err);
void queue_free(struct queue *queue);

#endif
