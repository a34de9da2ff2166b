/* A folder of PNGs and its job.ini as a reel. */
#include <stdlib.h>

#include "base/conveyor.h"
#include "expose/axial_reel.h"

struct loading {
    struct reel *reel;
    int next;
    uint8_t levels[GREY_LEVELS];
};

struct image_item {
    int index;
    struct bytes coded;
    struct still still;
};

struct image_workspace {
    struct runs image;
    struct bytes canvas;
};

static bool fetch_image(void *context, void *untyped, bool *is_end, struct error *err)
{
    struct loading *loading = context;
    struct frames *job = &loading->reel->job;
    struct image_item *item = untyped;
    *is_end = loading->next == job->count;
    if (*is_end)
        return true;
    item->index = loading->next++;
    return job->fetch(job, item->index, &item->coded, err);
}

static bool decode_image(const void *context, void *untyped, void *untyped_workspace,
                         struct error *err)
{
    const struct loading *loading = context;
    const struct frames *job = &loading->reel->job;
    const struct axial_printer *printer = &job->machine->axial;
    struct image_item *item = untyped;
    struct image_workspace *work = untyped_workspace;
    int width = printer->pixels[0];
    int height = printer->pixels[1];
    uint8_t *canvas = bytes_reserve(&work->canvas, (size_t)width * height);
    if (!canvas || !runs_reset(&work->image, width, height))
        return FAIL_MEMORY(err);
    if (!job->decode(job, &item->coded, &work->image, err)) {
        error_prefix(err, "%05d.png", item->index);
        return false;
    }
    for (int y = 0; y < height; y++)
        row_to_pixels(runs_row(&work->image, y), width, canvas + (size_t)y * width);
    return still_cut(&item->still, printer, canvas, loading->levels, err);
}

static bool deliver_image(void *context, void *untyped, struct error *err)
{
    const struct loading *loading = context;
    struct image_item *item = untyped;
    return reel_add(loading->reel, &item->still, err);
}

static void free_item(void *untyped)
{
    struct image_item *item = untyped;
    bytes_free(&item->coded);
    free(item->still.greys);
}

static void free_workspace(void *untyped)
{
    struct image_workspace *work = untyped;
    runs_free(&work->image);
    bytes_free(&work->canvas);
}

/* NAN if it is absent. */
static bool take_number(const struct setting *setting, double *value, struct error *err)
{
    *value = setting_number(setting);
    return !isnan(*value) || setting->value[0] == '\0'
           || FAIL(err, "in job.ini, %s is not a number", setting->key);
}

bool reel_read_folder(struct reel *reel, struct error *err)
{
    enum {
        FRAMES,
        FRAME_RATE,
        TURNS,
        ANGLE0,
        KIND
    };
    struct setting settings[] = { { .key = "frames" }, { .key = "frame_rate" }, { .key = "turns" },
                                  { .key = "angle0" }, { .key = "kind" },       { 0 } };
    struct loading loading = { .reel = reel };
    for (int grey = 0; grey < GREY_LEVELS; grey++)
        loading.levels[grey] = (uint8_t)grey;
    const struct conveyor conveyor = { .context = &loading,
                                       .item_size = sizeof(struct image_item),
                                       .workspace_size = sizeof(struct image_workspace),
                                       .fetch = fetch_image,
                                       .work = decode_image,
                                       .deliver = deliver_image,
                                       .free_item = free_item,
                                       .free_workspace = free_workspace };
    return frames_open_images(&reel->job, settings, err)
           && reel_check_kind(settings[KIND].value, err)
           && take_number(&settings[FRAME_RATE], &reel->frame_rate, err)
           && take_number(&settings[TURNS], &reel->turns, err)
           && take_number(&settings[ANGLE0], &reel->angle0, err) && conveyor_run(&conveyor, err);
}
