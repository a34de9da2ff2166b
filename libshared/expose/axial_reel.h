/* The frames of an axial printer's job, which make one turn. Only their lit part is kept. */
#ifndef LITHOPIPE_EXPOSE_AXIAL_REEL_H
#define LITHOPIPE_EXPOSE_AXIAL_REEL_H

#include "expose/expose.h"
#include "expose/frames.h"

/* Upright pixels from low up to high. Side 0 counts along X, and side 1 along Y, which is up. */
struct window {
    int low[2];
    int high[2];
};

static inline int window_size(const struct window *window, int side)
{
    return window->high[side] - window->low[side];
}

/* A frame, with the canvas's turn and mirror undone. */
struct still {
    struct window window;
    uint8_t *greys; /* NULL for a dark frame */
};

/* Set the job's name, machine and reporter, and leave the rest zero. Free it whatever happens. */
struct reel {
    struct frames job;
    struct still *stills;
    size_t count;
    size_t capacity;
    struct window lit; /* around all of them; it has no size if all are dark */

    double frame_rate;
    double turns;  /* this and the next are NAN where the job does not say */
    double angle0; /* in degrees */
};

/* Enough of a file to tell what it is. */
bool y4m_read_start(int descriptor, struct bytes *start, struct error *err);
bool is_y4m(const struct bytes *start);

/* Goes on from the start, which it uses as its buffer. */
bool reel_read_y4m(struct reel *reel, int descriptor, struct bytes *start, struct error *err);
bool reel_read_folder(struct reel *reel, struct error *err);

/* Lays the request over what the job says. Refuses frames that do not last one turn of the vial. */
bool reel_settle(struct reel *reel, const struct axial_request *request, struct error *err);

void reel_free(struct reel *reel);

/* For the readers. */

/* Refuses the frames that emit-mask makes for other ends than a print. */
bool reel_check_kind(const char *kind, struct error *err);

/* Cuts a still from the canvas's pixels, whose greys are `levels` of them. */
bool still_cut(struct still *still, const struct axial_printer *printer, const uint8_t *canvas,
               const uint8_t levels[GREY_LEVELS], struct error *err);

/* Takes over the still's greys. */
bool reel_add(struct reel *reel, struct still *still, struct error *err);

#endif
