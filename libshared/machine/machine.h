/* A printer and its resin, read and checked as a whole. See lithopipe-machine(5). */
#ifndef LITHOPIPE_MACHINE_MACHINE_H
#define LITHOPIPE_MACHINE_MACHINE_H

#include "machine/profile.h"
#include "machine/resin.h"

enum process {
    PROCESS_MASK
};

/* Zero-initialise it, and free it whether or not it loaded. */
struct machine {
    struct profile profile;
    char name[PROFILE_TEXT_SIZE];
    enum process process;
    enum unit unit;  /* of every length here */
    double pixel[2]; /* this and the layer are 0 if the profile has no default for slicing */
    double layer;

    struct mask_printer mask;
};

bool machine_load(struct machine *machine, const struct profile_request *request,
                  struct error *err);

void machine_free(struct machine *machine);

#endif
