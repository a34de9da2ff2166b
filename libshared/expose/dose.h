/* The voxel that a laser power and a scan speed give, by the profile's tools. */
#ifndef LITHOPIPE_EXPOSE_DOSE_H
#define LITHOPIPE_EXPOSE_DOSE_H

#include "expose/stroke.h"
#include "machine/machine.h"

struct beam {
    double power;   /* LaserPower times PowerScaling; above 0 */
    double speed;   /* NAN if the job has not set it: then any tool's will do */
    double z;       /* of the focus, at its lowest */
    double surface; /* the z of the substrate's */
    bool is_piezo;
};

struct voxel voxel_of_tool(const struct tool *tool);

/* Refuses a profile with no tool, or with two that a job could not tell apart. */
bool dose_check_tools(const struct tools *tools, struct error *err);

/* Whether a tool has that power and speed: as they are, at the substrate, or for removal. */
bool dose_match(const struct machine *machine, const struct beam *beam, struct voxel *voxel);

/* Between or beyond the tools. The voxel has no size if the dose is too low to cure. */
struct voxel dose_interpolate(const struct machine *machine, const struct beam *beam);

#endif
