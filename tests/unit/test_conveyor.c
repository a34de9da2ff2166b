/* The conveyor keeps order, and reports the earliest failure, on any number of threads. */
#include <omp.h>
#include <string.h>
#include <unistd.h>

#include "base/conveyor.h"
#include "check.h"

enum stage {
    FETCH,
    WORK,
    DELIVER,
    STAGE_COUNT
};

struct job {
    int count;
    int fails_at[STAGE_COUNT];
    int fetched;
    int delivered;
};

struct item {
    int number;
    int square;
};

static bool pass(const struct job *job, enum stage stage, int number, struct error *err)
{
    return number != job->fails_at[stage] || FAIL(err, "item %d, stage %d", number, stage);
}

static bool fetch(void *context, void *untyped, bool *is_end, struct error *err)
{
    struct job *job = context;
    struct item *item = untyped;
    item->number = job->fetched++;
    *is_end = item->number == job->count;
    return *is_end || pass(job, FETCH, item->number, err);
}

static bool work(const void *context, void *untyped, void *seed, struct error *err)
{
    struct item *item = untyped;
    if (random_int(seed, 0, 7) == 0)
        usleep(100); /* so that later items overtake this one */
    item->square = item->number * item->number;
    return pass(context, WORK, item->number, err);
}

static bool deliver(void *context, void *untyped, struct error *err)
{
    struct job *job = context;
    struct item *item = untyped;
    CHECK(item->square == job->delivered * job->delivered, "item %d is out of turn", item->number);
    if (!pass(job, DELIVER, item->number, err))
        return false;
    job->delivered++;
    return true;
}

static void free_nothing(void *item)
{
    (void)item;
}

static void test_one_job(uint64_t *seed)
{
    struct job job = { .count = random_int(seed, 0, 30) };
    int sound_items = job.count;
    struct error expected = { 0 };
    for (int stage = 0; stage < STAGE_COUNT; stage++) {
        job.fails_at[stage] = random_int(seed, 0, 60);
        if (job.fails_at[stage] < sound_items) {
            sound_items = job.fails_at[stage];
            pass(&job, (enum stage)stage, sound_items, &expected);
        }
    }
    const struct conveyor conveyor = {
        .context = &job,
        .item_size = sizeof(struct item),
        .workspace_size = sizeof(uint64_t),
        .fetch = fetch,
        .work = work,
        .deliver = deliver,
        .free_item = free_nothing,
    };
    struct error err = { 0 };
    CHECK(conveyor_run(&conveyor, &err) == (sound_items == job.count), "%s", err.message);
    CHECK(job.delivered == sound_items, "%d of %d", job.delivered, sound_items);
    CHECK(strcmp(err.message, expected.message) == 0, "%s, not %s", err.message, expected.message);
}

int main(void)
{
    uint64_t seed = 1;
    for (int threads = 1; threads <= 7; threads += 2) {
        omp_set_num_threads(threads);
        for (int trial = 0; trial < 50; trial++)
            test_one_job(&seed);
    }
    return 0;
}
