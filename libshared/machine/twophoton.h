/* The part of a profile that describes a two-photon printer. Units are microns and seconds. */
#ifndef LITHOPIPE_MACHINE_TWOPHOTON_H
#define LITHOPIPE_MACHINE_TWOPHOTON_H

#include "machine/profile.h"

enum immersion {
    IMMERSION_DIP_IN,
    IMMERSION_OIL
};

enum scan_mode {
    SCAN_GALVO,
    SCAN_PIEZO
};

struct two_photon_printer {
    /* [objective] */
    double field; /* the diameter that the galvo reaches */
    int immersion;
    double max_height;     /* of a part, dip-in */
    double max_oil_height; /* with oil, where the working distance is the limit */

    /* [scan] */
    int mode;
    double power_scaling;
    double max_power; /* of LaserPower times the scaling */
    double max_speed;
    double max_piezo_speed;
    double galvo_acceleration;
    double piezo_range; /* on each axis, from 0 */
    double stage_range; /* the widest part */
    double stage_speed;
    double interface;       /* the z at which the substrate's surface is put */
    double substrate_power; /* the share of its power for a voxel that touches the substrate */

    /* [blocks] */
    double block_size; /* 0 for the largest that fits */
    double block_height;
    double block_overlap;
    double block_z_overlap;
    double block_shear; /* degrees */

    /* [timing] */
    double jump_speed;
    double path_overhead;
    double settling;       /* of the piezo in z, for each layer */
    double piezo_settling; /* for each path in piezo mode */
    double interface_time;
    double stage_overhead; /* for each move of the stage or the z drive */
};

bool two_photon_read(const struct profile *profile, struct two_photon_printer *printer,
                     struct error *err);

#endif
