/* The part of a profile that describes a scanning laser and its vat. Units are mm and s. */
#ifndef LITHOPIPE_MACHINE_LASER_H
#define LITHOPIPE_MACHINE_LASER_H

#include "machine/profile.h"

enum galvo_format {
    GALVO_LASERSHARK,
    GALVO_ILDA,
    GALVO_CLI
};

/* In the order of enum galvo_format, with NULL after them. */
extern const char *const galvo_format_names[];

/* Which analogue outputs of a LaserShark carry the power. The TTL output follows the beam. */
enum laser_output {
    OUTPUT_A,
    OUTPUT_B,
    OUTPUT_BOTH
};

struct gcode_dialect {
    bool feeds_per_second; /* F is in mm/s, not mm/min */
    bool dwells_in_ms;     /* G4 P is in milliseconds, not seconds */
    double max_power;      /* the S of full power */
    double tolerance;      /* how far a calibrated line may stray */

    /* The user's own commands, with | between lines. Empty for none. */
    char start[PROFILE_TEXT_SIZE];
    char end[PROFILE_TEXT_SIZE];
    char layer_change[PROFILE_TEXT_SIZE];
    char recoat[PROFILE_TEXT_SIZE];
    char tool_change[PROFILE_TEXT_SIZE];
};

/*
 * The machine's x and y count from the front left corner of its bed, seen from above. The bed is
 * the panel of a hybrid, or else as large as the field, which is a square.
 */
struct laser_printer {
    double bed[2];

    /* [scanner] */
    double field;
    double field_offset[2]; /* of its middle from the bed's */
    double max_z;
    bool mirrors[2];  /* without a calibration: alpha falls as x rises, or beta as y does */
    bool swaps_axes;  /* without a calibration: alpha follows y, and beta x */
    double angles[2]; /* a calibration's alpha or beta at the lowest code, and at the highest */
    bool calibrates_pixels; /* its x and y are the panel image's column and row, not mm */
    int format;             /* an enum galvo_format */
    int output;             /* an enum laser_output */
    int rate;               /* samples a second */
    int max_rate;
    double min_speed; /* of a lit beam: any slower, and its ghost cures too */
    double max_speed;
    double jump_speed;
    double settling; /* in the dark, after a jump */

    /* [vat] */
    double penetration; /* e times the power cures this much deeper */
    double viscosity;   /* Pa s */
    double pressure;    /* Pa */
    double recoat_time; /* of the move up and down */
    double aperture_change;

    /* [carving] */
    double thick; /* this and the buffer are beamcarve's defaults, or 0 */
    double buffer;

    struct gcode_dialect gcode; /* [gcode] */
};

/* Where the beam is with both mirrors half way through their range. */
static inline double laser_field_middle(const struct laser_printer *printer, int axis)
{
    return printer->bed[axis] / 2 + printer->field_offset[axis];
}

/* The bed is left as the field. */
bool laser_read(const struct profile *profile, struct laser_printer *printer, struct error *err);

#endif
