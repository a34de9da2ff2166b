/* The part of a profile that describes a mask printer. Units are mm, s and mm/min. */
#ifndef LITHOPIPE_MACHINE_RESIN_H
#define LITHOPIPE_MACHINE_RESIN_H

#include "machine/profile.h"

struct panel {
    int pixels[2]; /* along the model's x and y */
    double size[2];
    double max_z;
    bool is_portrait;
    bool mirrors[2];
};

enum mask_format {
    MASK_PNG,
    MASK_SL1,
    MASK_GOO
};

/* In the order of enum mask_format, with NULL after them. */
extern const char *const mask_format_names[];

/* What can differ between the bottom layers and the rest. */
struct layer_recipe {
    double exposure;
    int light; /* 1 to 255 */
    double lift_distance;
    double lift_speed;
    double retract_speed;
};

struct mask_printer {
    struct panel panel;
    int format; /* an enum mask_format */
    char model[PROFILE_TEXT_SIZE];

    char resin_name[PROFILE_TEXT_SIZE];
    double density; /* g/ml */
    struct layer_recipe normal;
    struct layer_recipe bottom;
    int bottom_layers;
    int transition_layers;
    double elephant_foot;
    int elephant_foot_layers;
    double elephant_foot_keep;

    double wait_before_lift;
    double wait_after_lift;
    double wait_after_retract;
    double layer_overhead; /* the tilt of a vat, and whatever else a layer costs */
};

bool mask_printer_read(const struct profile *profile, struct mask_printer *printer,
                       struct error *err);

double panel_pitch(const struct panel *panel, int axis);

#endif
