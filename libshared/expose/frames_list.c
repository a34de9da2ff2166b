/* The masks that a hybrid job's list names. */
#include "base/array.h"
#include "base/input.h"
#include "expose/frames.h"
#include "scanread/list.h"

#define LARGEST_FILE ((size_t)1 << 31)

static bool fetch_file(struct frames *frames, int index, struct bytes *coded, struct error *err)
{
    return input_read_all(frames->paths[index], LARGEST_FILE, coded, err);
}

bool frames_open_list(struct frames *frames, const struct list *list, struct error *err)
{
    frames->fetch = fetch_file;
    frames->decode = frames_decode_png;
    frames->tops = array_new(list->count, sizeof *frames->tops);
    frames->bottoms = array_new(list->count, sizeof *frames->bottoms);
    frames->paths = array_new(list->count, sizeof *frames->paths);
    if (!frames->tops || !frames->bottoms || !frames->paths)
        return FAIL_MEMORY(err);
    for (size_t i = 0; i < list->count; i++) {
        const struct list_row *row = &list->rows[i];
        if (!row->mask)
            continue;
        frames->tops[frames->count] = row->step.z;
        frames->bottoms[frames->count] = MAX(row->step.z - row->thickness, 0);
        frames->paths[frames->count++] = row->mask;
    }
    return true;
}
