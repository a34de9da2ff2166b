/* A sequence of frames, and its files: a Y4M video or a folder of PNGs. */
#ifndef LITHOPIPE_FRAMES_FILM_H
#define LITHOPIPE_FRAMES_FILM_H

#include "base/bytes.h"
#include "frames/canvas.h"
#include "machine/machine.h"
#include "stack/writer.h"

struct film {
    const char *kind; /* NULL for a job to print in the vial; else "pattern" or "flat" */
    int frames;
    double frame_rate;
    int turns; /* how often to play it, or 0 where that does not matter */
    double angle0;

    struct extent window; /* of the upright canvas. It is not empty, and the rest is dark */

    /* Fills the window's pixels, which start dark. Many calls at once, each with its scratch. */
    bool (*draw)(const void *subject, int frame, uint8_t *pixels, struct bytes *scratch,
                 struct error *err);
    const void *subject;
};

struct film_writer;

/* `format` is an enum frame_format. Free the writer whatever the result. */
bool film_open(struct film_writer **writer, const struct machine *machine, int format,
               const struct destination *destination, struct error *err);

/* Writes all of the film, and commits it. */
bool film_write(struct film_writer *writer, const struct film *film, struct error *err);

/* NULL-safe. Without a film_write, no file appears. */
void film_writer_free(struct film_writer *writer);

#endif
