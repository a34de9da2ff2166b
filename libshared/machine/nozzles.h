/* The part of a profile that describes a filament printer's frame. Units are mm, s and Celsius. */
#ifndef LITHOPIPE_MACHINE_NOZZLES_H
#define LITHOPIPE_MACHINE_NOZZLES_H

#include "machine/tool.h"

/* The machine's x and y count from the front left corner of its bed, seen from above. */
struct nozzle_printer {
    /* [bed] */
    double size[3];
    double bed_temperature; /* 0 for an unheated bed */

    /* [filament] */
    double filament_diameter;
    double temperature;
    double standby_temperature; /* of a nozzle that waits long; 0 to keep it hot */
    double least_temperature;   /* below it the filament does not flow */
    double fan;                 /* per cent */

    /* [motion] */
    double travel_speed;
    double z_speed;
    double first_layer_speed;
    double acceleration;
    double corner_speed; /* the change of velocity that needs no slowing down */
    double retraction_speed;
    double short_travel; /* up to this length, a travel neither retracts nor lifts */
    double lift;

    /* [head] */
    double change_time;
    double change_lift;
    double heat_time;  /* from standby */
    double start_time; /* to home, and to heat from cold */
    double cone_angle; /* between a nozzle's flank and its axis */
    double nozzle_length;
    double head_radius; /* of all that is higher above the tip than that */

    /* [gcode]: the user's own commands, with | between lines. Empty for none. */
    char start[PROFILE_TEXT_SIZE];
    char end[PROFILE_TEXT_SIZE];
    char layer_change[PROFILE_TEXT_SIZE];
    char tool_change[PROFILE_TEXT_SIZE];
};

/* The tools have been read. This checks them as a set, and gives them the printer's defaults. */
bool nozzles_read(const struct profile *profile, struct nozzle_printer *printer,
                  struct tools *tools, struct error *err);

/* The volume of 1 mm of filament. */
static inline double filament_area(const struct nozzle_printer *printer)
{
    return M_PI / 4 * printer->filament_diameter * printer->filament_diameter;
}

#endif
