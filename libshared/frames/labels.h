/* What a film's files say of it. */
#ifndef LITHOPIPE_FRAMES_LABELS_H
#define LITHOPIPE_FRAMES_LABELS_H

#include "frames/film.h"

/* The first line of a Y4M file. Refuses one that is too long for ffmpeg. */
bool label_video(const struct machine *machine, const struct film *film, struct bytes *out,
                 struct error *err);

/* The content of job.ini. */
void label_folder(const struct machine *machine, const struct film *film, struct bytes *out);

#endif
