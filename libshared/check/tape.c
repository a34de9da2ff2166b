#include "check/tape.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/array.h"
#include "base/scratch.h"

static size_t index_size(const struct runs *mask)
{
    return ((size_t)mask->height + 1) * sizeof *mask->row_starts;
}

bool tape_add(struct tape *tape, const struct runs *mask, struct error *err)
{
    if (!ARRAY_RESERVE(tape->entries, tape->capacity, tape->count + 1))
        return FAIL_MEMORY(err);
    size_t steps = runs_step_count(mask);
    tape->entries[tape->count++] =
        (struct tape_entry){ tape->size, steps, mask->width, mask->height };
    if (steps == 0)
        return true;
    if (!tape->is_open && !scratch_open(&tape->descriptor, err))
        return false;
    tape->is_open = true;
    tape->size += index_size(mask) + steps * sizeof *mask->steps;
    return (file_write(tape->descriptor, mask->row_starts, index_size(mask))
            && file_write(tape->descriptor, mask->steps, steps * sizeof *mask->steps))
           || FAIL(err, "cannot write a scratch file: %s; set TMPDIR to a folder with room",
                   strerror(errno));
}

bool tape_read(const struct tape *tape, int index, struct runs *mask, struct error *err)
{
    struct tape_entry entry = tape->entries[index];
    if (!runs_reset(mask, entry.width, entry.height) || !runs_grow(mask, entry.steps + 1))
        return FAIL_MEMORY(err);
    runs_add_empty_rows(mask, entry.height);
    return entry.steps == 0
           || (file_read_at(tape->descriptor, mask->row_starts, index_size(mask), entry.offset)
               && file_read_at(tape->descriptor, mask->steps, entry.steps * sizeof *mask->steps,
                               entry.offset + index_size(mask)))
           || FAIL(err, "cannot read a scratch file: %s", strerror(errno));
}

void tape_free(struct tape *tape)
{
    if (tape->is_open)
        close(tape->descriptor);
    free(tape->entries);
    *tape = (struct tape){ 0 };
}
