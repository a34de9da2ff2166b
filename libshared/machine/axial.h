/* The part of a profile that describes a tomographic printer. Units are mm, s, mW and cm². */
#ifndef LITHOPIPE_MACHINE_AXIAL_H
#define LITHOPIPE_MACHINE_AXIAL_H

#include "machine/profile.h"

enum {
    GREY_LEVELS = 256,
    CANVAS_LONGEST_SIDE = 16384
};

/* All that happens to the light between the projector's pixels and a place in the resin. */
struct optics {
    double vial; /* the inner diameter */
    double wall; /* its thickness */
    double wall_index;
    double bath_index; /* of the flat-sided bath around the vial; 1 for none */
    double resin_index;
    double attenuation; /* the light falls by 1/e in 1/attenuation */
    double blur;        /* the standard deviation, across the axis */
    bool is_turning;    /* while a frame is held, and not in steps between frames */
};

/* Where the part's z points on the canvas. */
enum canvas_up {
    CANVAS_TOP,
    CANVAS_RIGHT,
    CANVAS_BOTTOM,
    CANVAS_LEFT
};

enum frame_format {
    FRAMES_PNG,
    FRAMES_Y4M
};

struct axial_printer {
    /* [projector] */
    int pixels[2]; /* the canvas's columns and rows */
    double pixel;  /* its size at the vial */
    int up;        /* an enum canvas_up */
    bool is_mirrored;
    double axis_offset;        /* towards +u, from the canvas's middle */
    double axis_tilt;          /* degrees by which the axis leans towards +u as z rises */
    double z_offset;           /* of the part's middle above the canvas's */
    double axial_blur;         /* the standard deviation, along the axis */
    double intensity;          /* of the brightest grey */
    double curve[GREY_LEVELS]; /* each grey's share of that: from 0 to 1, and never falling */

    int format; /* [job]: an enum frame_format */

    /* [vial] */
    double rpm;
    bool is_clockwise; /* seen from above */

    /* [resin] */
    char resin_name[PROFILE_TEXT_SIZE];
    double curing_dose; /* mJ/cm² */
    double oxygen_dose; /* what is spent before the resin starts to react */
    double cure_rate;   /* k in 1 - exp(-k ∫ √I dt) */
    double gel_point;   /* the degree of cure that survives washing */

    struct optics optics; /* from all three */
};

/* Straight, sharp rays that lose nothing, in a vial that stands still for each frame. */
struct optics optics_ideal(double vial);

bool optics_refracts(const struct optics *optics);

/* The effects that are on, in words, or "ideal". Equal texts mean equal doses. */
struct optics_text {
    char text[PROFILE_TEXT_SIZE];
};
struct optics_text optics_describe(const struct optics *optics);

/* The curve (grey / 255) ^ gamma. */
void curve_from_gamma(double gamma, double curve[GREY_LEVELS]);

/* The lowest grey whose light is nearest to this share of the brightest; at a tie, the even one. */
int curve_nearest_grey(const double curve[GREY_LEVELS], double share);

bool axial_read(const struct profile *profile, struct axial_printer *printer, struct error *err);

/* The canvas's pixels across the axis (0) or along it (1). */
int axial_canvas_pixels(const struct axial_printer *printer, int side);

/* Whether the middle of each slice of this thickness gets light from that slice's rows alone. */
bool axial_rows_suit_slices(const struct axial_printer *printer, double thickness);

/* Whether a half turn's mirror image falls on whole pixels too. */
bool axial_pixels_are_symmetric(const struct axial_printer *printer);

/* A scale that makes a part fit, rounded down to three digits for a message. */
double axial_round_scale(double scale);

/* Only whole turns give every angle its share, so the light is dimmed to fill the last one. */
struct axial_exposure {
    int turns;
    double seconds;
    double dimming; /* at most 1: the share of the projector's intensity that `full` gets */
};

/* For a sinogram with these keys. Refuses an absurd number of turns. */
bool axial_plan_exposure(const struct axial_printer *printer, double threshold, double full,
                         struct axial_exposure *exposure, struct error *err);

#endif
