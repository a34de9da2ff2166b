/* What each job format provides. */
#ifndef LITHOPIPE_MASK_FORMAT_H
#define LITHOPIPE_MASK_FORMAT_H

#include "mask/print.h"

struct job_format {
    size_t state_size; /* the state starts zeroed */
    bool has_previews;

    /* Refuses settings that the format cannot hold, and opens the output. */
    bool (*start)(void *state, const struct print *print, const char *path, struct error *err);

    /* Runs on many layers at once. It may not look at the print's totals. */
    void (*encode)(const void *state, const struct print *print, int layer,
                   const struct runs *image, struct bytes *out);

    bool (*add)(void *state, int layer, const struct bytes *encoded, struct error *err);
    bool (*finish)(void *state, const struct print *print, struct error *err);

    /* Without a finish, nothing stays of the job. */
    void (*free)(void *state);
};

extern const struct job_format goo_format;
extern const struct job_format png_format;
extern const struct job_format sl1_format;

#endif
