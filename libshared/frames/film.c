#include "frames/film.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/conveyor.h"
#include "base/output.h"
#include "codec/runpng.h"
#include "frames/labels.h"
#include "mask/pngs.h"

struct film_writer {
    const struct machine *machine;
    const struct destination *destination;
    struct canvas canvas;
    struct output *video; /* either this or the folder is NULL */
    struct folder *folder;
    struct runpng_code code;
    const struct film *film;
    int frames_fetched;
};

struct film_frame {
    int index;
    struct bytes image; /* stays dark outside the window from one use to the next */
    struct bytes png;
};

struct easel {
    struct bytes window;
    struct bytes scratch;
    struct runs runs;
};

bool film_open(struct film_writer **writer, const struct machine *machine, int format,
               const struct destination *destination, struct error *err)
{
    struct film_writer *opened = array_new(1, sizeof *opened);
    *writer = opened;
    if (!opened)
        return FAIL_MEMORY(err);
    opened->machine = machine;
    opened->destination = destination;
    opened->canvas = canvas_of(&machine->axial);
    if (format == FRAMES_Y4M)
        return output_open(&opened->video, destination->path, OUTPUT_STREAM, err);
    runpng_prepare(&opened->code);
    return pngs_open(&opened->folder, destination->path, err);
}

static bool fetch_frame(void *context, void *item, bool *is_end, struct error *err)
{
    (void)err;
    struct film_writer *writer = context;
    struct film_frame *frame = item;
    *is_end = writer->frames_fetched == writer->film->frames;
    if (!*is_end)
        frame->index = writer->frames_fetched++;
    return true;
}

static bool encode_png(const struct film_writer *writer, struct film_frame *frame,
                       struct runs *runs, struct error *err)
{
    const struct axial_printer *printer = &writer->machine->axial;
    struct extent lit = canvas_turn_window(&writer->canvas, writer->film->window);
    if (!runs_reset(runs, printer->pixels[0], printer->pixels[1]))
        return FAIL_MEMORY(err);
    runs_add_empty_rows(runs, lit.top);
    for (int row = lit.top; row < lit.bottom; row++) {
        if (!runs_add_pixels(runs, frame->image.data + (size_t)row * runs->width))
            return FAIL_MEMORY(err);
    }
    runs_add_empty_rows(runs, runs->height - lit.bottom);
    bytes_clear(&frame->png);
    runpng_encode(&writer->code, runs, printer->pixel, printer->pixel, &frame->png);
    return bytes_check(&frame->png, err);
}

static bool draw_frame(const void *context, void *item, void *workspace, struct error *err)
{
    const struct film_writer *writer = context;
    const struct film *film = writer->film;
    struct film_frame *frame = item;
    struct easel *easel = workspace;
    struct extent window = film->window;
    if (frame->image.size == 0)
        bytes_append_zeros(&frame->image, (size_t)writer->canvas.width * writer->canvas.height);
    bytes_clear(&easel->window);
    bytes_append_zeros(&easel->window,
                       (size_t)(window.right - window.left) * (window.bottom - window.top));
    if (!bytes_check(&frame->image, err) || !bytes_check(&easel->window, err)
        || !film->draw(film->subject, frame->index, easel->window.data, &easel->scratch, err))
        return false;
    canvas_turn_pixels(&writer->canvas, window, easel->window.data, frame->image.data);
    return writer->video || encode_png(writer, frame, &easel->runs, err);
}

static bool add_frame(void *context, void *item, struct error *err)
{
    static const char marker[] = "FRAME\n";
    struct film_writer *writer = context;
    const struct film_frame *frame = item;
    int frames = writer->film->frames;
    report_progress(writer->destination->reporter, frame->index + 1, frames);
    if (writer->folder)
        return pngs_add(writer->folder, frame->index, frames, &frame->png, err);
    return output_write(writer->video, marker, sizeof marker - 1, err)
           && output_write_bytes(writer->video, &frame->image, err);
}

static void free_frame(void *item)
{
    struct film_frame *frame = item;
    bytes_free(&frame->image);
    bytes_free(&frame->png);
}

static void free_easel(void *workspace)
{
    struct easel *easel = workspace;
    bytes_free(&easel->window);
    bytes_free(&easel->scratch);
    runs_free(&easel->runs);
}

bool film_write(struct film_writer *writer, const struct film *film, struct error *err)
{
    const struct conveyor conveyor = {
        .context = writer,
        .item_size = sizeof(struct film_frame),
        .workspace_size = sizeof(struct easel),
        .fetch = fetch_frame,
        .work = draw_frame,
        .deliver = add_frame,
        .free_item = free_frame,
        .free_workspace = free_easel,
    };
    writer->film = film;
    struct bytes label = { 0 };
    bool ok;
    if (writer->video) {
        ok = label_video(writer->machine, film, &label, err)
             && output_write_bytes(writer->video, &label, err) && conveyor_run(&conveyor, err)
             && output_commit(writer->video, err);
    } else {
        label_folder(writer->machine, film, &label);
        ok = conveyor_run(&conveyor, err) && pngs_commit(writer->folder, &label, err);
    }
    if (!ok)
        error_name_file(err, output_name(writer->destination->path));
    bytes_free(&label);
    return ok;
}

void film_writer_free(struct film_writer *writer)
{
    if (!writer)
        return;
    output_free(writer->video);
    folder_free(writer->folder);
    free(writer);
}
