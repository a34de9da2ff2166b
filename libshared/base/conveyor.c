#include "base/conveyor.h"

#include <omp.h>
#include <pthread.h>
#include <stdlib.h>

#include "base/array.h"

enum {
    SLOTS_PER_THREAD = 2
};

struct slot {
    void *item;
    bool is_ready;
    bool ok;
    struct error err;
};

/* A ring of slots. Whichever thread is free takes the next step that is possible. */
struct belt {
    const struct conveyor *conveyor;
    struct slot *slots;
    size_t slot_count;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    size_t fetched;
    size_t delivered;
    bool is_fetching;
    bool is_delivering;
    bool is_drained;
    const struct error *failure;
};

/* This and the next are entered and left with the lock held. */
static void deliver_next(struct belt *belt, struct slot *slot)
{
    belt->is_delivering = true;
    pthread_mutex_unlock(&belt->lock);
    bool ok = slot->ok && belt->conveyor->deliver(belt->conveyor->context, slot->item, &slot->err);
    pthread_mutex_lock(&belt->lock);
    belt->is_delivering = false;
    belt->delivered++;
    slot->is_ready = false;
    if (!ok)
        belt->failure = &slot->err;
    pthread_cond_broadcast(&belt->changed);
}

static void fetch_and_work(struct belt *belt, void *workspace)
{
    const struct conveyor *conveyor = belt->conveyor;
    struct slot *slot = &belt->slots[belt->fetched % belt->slot_count];
    bool is_end = false;
    belt->is_fetching = true;
    pthread_mutex_unlock(&belt->lock);
    bool ok = conveyor->fetch(conveyor->context, slot->item, &is_end, &slot->err);
    pthread_mutex_lock(&belt->lock);
    belt->is_fetching = false;
    belt->is_drained = is_end || !ok;
    pthread_cond_broadcast(&belt->changed);
    if (ok && is_end)
        return;

    /* A failed fetch keeps its place in the queue, behind the items that were sound. */
    belt->fetched++;
    pthread_mutex_unlock(&belt->lock);
    ok = ok
         && (!conveyor->work
             || conveyor->work(conveyor->context, slot->item, workspace, &slot->err));
    pthread_mutex_lock(&belt->lock);
    slot->ok = ok;
    slot->is_ready = true;
}

static void serve(struct belt *belt, void *workspace)
{
    pthread_mutex_lock(&belt->lock);
    while (!belt->failure && !(belt->is_drained && belt->delivered == belt->fetched)) {
        struct slot *oldest = &belt->slots[belt->delivered % belt->slot_count];
        bool has_room = belt->fetched - belt->delivered < belt->slot_count;
        if (oldest->is_ready && !belt->is_delivering)
            deliver_next(belt, oldest);
        else if (has_room && !belt->is_fetching && !belt->is_drained)
            fetch_and_work(belt, workspace);
        else
            pthread_cond_wait(&belt->changed, &belt->lock);
    }
    pthread_mutex_unlock(&belt->lock);
}

/* Whole cache lines, so that threads do not share one. */
static size_t padded(size_t size)
{
    return (size / 64 + 2) * 64;
}

bool conveyor_run(const struct conveyor *conveyor, struct error *err)
{
    size_t threads = (size_t)omp_get_max_threads();
    struct belt belt = {
        .conveyor = conveyor,
        .slot_count = threads * SLOTS_PER_THREAD,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER,
    };
    belt.slots = array_new(belt.slot_count, sizeof *belt.slots);
    char *items = array_new(belt.slot_count, padded(conveyor->item_size));
    char *workspaces = array_new(threads, padded(conveyor->workspace_size));
    bool ok = (belt.slots && items && workspaces) || FAIL_MEMORY(err);
    if (ok) {
        for (size_t i = 0; i < belt.slot_count; i++)
            belt.slots[i].item = items + i * padded(conveyor->item_size);
#pragma omp parallel num_threads((int)threads)
        {
            size_t thread = (size_t)omp_get_thread_num();
            void *workspace = workspaces + thread * padded(conveyor->workspace_size);
            serve(&belt, workspace);
            if (conveyor->free_workspace)
                conveyor->free_workspace(workspace);
        }
        for (size_t i = 0; i < belt.slot_count; i++)
            conveyor->free_item(belt.slots[i].item);
    }
    if (belt.failure) {
        *err = *belt.failure;
        ok = false;
    }
    free(workspaces);
    free(items);
    free(belt.slots);
    return ok;
}
