/* A job for a mask printer, as a sequence of coded images. Each format's reader fills this in. */
#ifndef LITHOPIPE_EXPOSE_FRAMES_H
#define LITHOPIPE_EXPOSE_FRAMES_H

#include "base/bytes.h"
#include "base/reporter.h"
#include "machine/machine.h"
#include "raster/runs.h"

struct list;

struct frames {
    /* The caller sets these, and leaves the rest zero. */
    const char *name;
    const struct machine *machine;
    const struct reporter *reporter;

    int count;
    double layer;       /* in mm */
    double *tops;       /* for each frame, the height of its layer's top */
    double *bottoms;    /* NULL if each lies on the one before */
    int name_digits;    /* of a folder's images */
    const char **paths; /* for messages; NULL to name the layers */

    /* One call at a time, in order. */
    bool (*fetch)(struct frames *frames, int index, struct bytes *coded, struct error *err);

    /* Many calls at once. The image has been reset to the panel's size, and must fit it exactly. */
    bool (*decode)(const struct frames *frames, const struct bytes *coded, struct runs *image,
                   struct error *err);

    void *state;
    void (*free_state)(void *state);
};

bool is_sl1(const struct bytes *content);
bool is_goo(const struct bytes *content);

/* The content or the list must outlive the frames. Free them whatever the result. */
bool frames_open_sl1(struct frames *frames, const struct bytes *content, struct error *err);
bool frames_open_goo(struct frames *frames, const struct bytes *content, struct error *err);
bool frames_open_folder(struct frames *frames, struct error *err);
bool frames_open_list(struct frames *frames, const struct list *list, struct error *err);
void frames_free(struct frames *frames);

/* For the readers. */

/* Sets the count, the layer and the tops. */
bool frames_set_layers(struct frames *frames, double count, double first_layer, double layer,
                       struct error *err);

/* The image's columns (0) or rows (1) run along this axis of the model. */
int frames_axis(const struct frames *frames, int side);

/* Refuses an image that is not the size of the panel or the projector. */
bool frames_check_size(const struct frames *frames, double width, double height, struct error *err);

/* Warns if what the job says of itself is not the profile's. NAN means that it does not say. */
void frames_compare(const struct frames *frames, const char *what, double in_job,
                    double in_profile);

bool frames_decode_png(const struct frames *frames, const struct bytes *coded, struct runs *image,
                       struct error *err);

/* A key of an INI text, in whichever section. It stays empty if it is absent. */
struct setting {
    const char *key;
    char value[PROFILE_TEXT_SIZE];
};

/* The list ends with a NULL key. */
bool settings_read(struct bytes *text, struct setting *settings, struct error *err);

/*
 * Reads a folder's job.ini, and sets the count, fetch and decode for its images. The first setting
 * is the key that must give their number.
 */
bool frames_open_images(struct frames *frames, struct setting *settings, struct error *err);

/* NAN if it is absent or no number. */
double setting_number(const struct setting *setting);

#endif
