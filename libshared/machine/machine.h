/* A printer and its resin, read and checked as a whole. See lithopipe-machine(5). */
#ifndef LITHOPIPE_MACHINE_MACHINE_H
#define LITHOPIPE_MACHINE_MACHINE_H

#include "machine/axial.h"
#include "machine/laser.h"
#include "machine/nozzles.h"
#include "machine/profile.h"
#include "machine/resin.h"
#include "machine/tool.h"
#include "machine/twophoton.h"

enum process {
    PROCESS_MASK,
    PROCESS_TWO_PHOTON,
    PROCESS_AXIAL,
    PROCESS_LASER,
    PROCESS_HYBRID, /* a laser and a mask printer in one */
    PROCESS_NOZZLES
};

/* Zero-initialise it, and free it whether or not it loaded. */
struct machine {
    struct profile profile;
    char name[PROFILE_TEXT_SIZE];
    enum process process;
    enum unit unit;  /* of every length here */
    double pixel[2]; /* this and the layer are 0 if the profile has no default for slicing */
    double layer;

    struct tools tools;       /* none for a mask or axial printer */
    struct mask_printer mask; /* of these, only those for the process are set */
    struct two_photon_printer two_photon;
    struct axial_printer axial;
    struct laser_printer laser;
    struct nozzle_printer nozzles;
};

bool machine_load(struct machine *machine, const struct profile_request *request,
                  struct error *err);

/* Refuses a machine of another process. */
bool machine_require(const struct machine *machine, enum process process, struct error *err);

/* Refuses a machine that is neither a laser printer nor a hybrid. */
bool machine_require_laser(const struct machine *machine, struct error *err);

void machine_free(struct machine *machine);

#endif
