/* GOO, SL1, a layer's PNG, and Y4M. */
#include <unistd.h>

#include "base/input.h"
#include "expose/axial_reel.h"
#include "fuzz.h"

static void read_masks(const struct bytes *content)
{
    static struct machine machine;
    struct frames frames = { .name = "input",
                             .machine = fuzz_machine(&machine, "../small-panel.ini") };
    const int *pixels = machine.mask.panel.pixels;
    struct bytes coded = { 0 };
    struct runs image = { 0 };
    struct error err;
    bool ok = (is_sl1(content) ? frames_open_sl1 : frames_open_goo)(&frames, content, &err);
    for (int i = 0; ok && i < frames.count; i++)
        ok = frames.fetch(&frames, i, &coded, &err)
             && runs_reset(&image, pixels[frames_axis(&frames, 0)], pixels[frames_axis(&frames, 1)])
             && frames.decode(&frames, &coded, &image, &err);
    frames_free(&frames);
    bytes_free(&coded);
    runs_free(&image);
}

static void read_layer(const struct bytes *content)
{
    static struct machine machine;
    struct frames frames = { .name = "input",
                             .machine = fuzz_machine(&machine, "../small-panel.ini") };
    struct runs image = { 0 };
    struct error err;
    if (runs_reset(&image, machine.mask.panel.pixels[0], machine.mask.panel.pixels[1]))
        frames_decode_png(&frames, content, &image, &err);
    runs_free(&image);
}

static void read_video(const char *path)
{
    static struct machine machine;
    struct reel reel = { .job = { .name = path,
                                  .machine = fuzz_machine(&machine, "../small-projector.ini") } };
    struct bytes start = { 0 };
    struct error err;
    int descriptor = -1;
    if (!input_open(path, &descriptor, &err))
        abort();
    if (y4m_read_start(descriptor, &start, &err) && reel_read_y4m(&reel, descriptor, &start, &err))
        reel_settle(&reel, &(struct axial_request){ .angle0 = NAN }, &err);
    close(descriptor);
    bytes_free(&start);
    reel_free(&reel);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct bytes content = fuzz_bytes(data, size);
    if (is_sl1(&content) || is_goo(&content))
        read_masks(&content);
    else if (size > 1 && data[1] == 'P')
        read_layer(&content);
    else if (size > 0)
        read_video(fuzz_file(data, size));
    bytes_free(&content);
    return 0;
}
